import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';

test('fromPixels takes RGBA bytes', async () => {
  const picture = { data: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 255), width: 1, height: 2 };
  await expectTensor(tf.browser.fromPixels(picture), {
    shape: [2, 1, 3],
    dtype: 'int32',
    values: [1, 2, 3, 5, 6, 7],
  });
  expect(() => tf.browser.fromPixels({ ...picture, width: 2 })).toThrow(
    /^browser.fromPixels: .*16 RGBA bytes, got 8/,
  );
  expect(() => tf.browser.fromPixels(null)).toThrow(/^browser.fromPixels: expected an ImageBitmap/);
});

test.each([
  [() => tf.tensor([[0.5, 1]]), [128, 128, 128, 255, 255, 255, 255, 255]],
  [() => tf.tensor([[[1, 2, 3]]], null, 'int32'), [1, 2, 3, 255]],
  [() => tf.tensor([[[1, 2, 3, 4]]], null, 'uint8'), [1, 2, 3, 4]],
  [() => [[false, true]], [0, 0, 0, 255, 255, 255, 255, 255]],
])('toPixels of %s', async (make, bytes) => {
  expect(await tf.browser.toPixels(make())).toEqual(Uint8ClampedArray.from(bytes));
});

test('toPixels refuses values out of range', async () => {
  await expect(tf.browser.toPixels([[0, 200]])).rejects.toThrow(
    /^browser.toPixels: float32 pixels must be from 0 to 1, got 200 at \[0, 1\]/,
  );
});

test('toPixels takes rounding noise, and no more', async () => {
  expect([...(await tf.browser.toPixels([[[1.0000001, -1e-7, 1.00005]]]))]).toEqual([255, 0, 255, 255]);
  for (const value of [1.001, -0.001, Number.NaN])
    await expect(tf.browser.toPixels([[0, value]])).rejects.toThrow(/must be from 0 to 1/);
});
