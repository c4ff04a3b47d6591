import * as tf from 'tensorweft';
import { test } from 'vitest';
import fixture from '../../fixtures/images.json';
import { expectTensor, expectValues } from '../../support/compare.js';
import { decode, testFixture } from '../../support/fixtures.js';

testFixture(fixture);

test('without antialiasing, bilinear reads only the four nearest pixels', async () => {
  const pair = decode(fixture.inputs.pair);
  const values = await tf.image.resizeBilinear(pair, [4, 3], false, true).data();
  const plain = tf.image.resize(pair, [4, 3], { method: 'bilinear', antialias: false });
  await expectTensor(plain, { values }, { atol: 1e-6 });
});

test('float64 keeps its digits', async () => {
  const x = tf.tensor([0, 0, 1, 1], [1, 2, 2], 'float64');
  const cases = [
    [tf.image.normalize(x, [0.1, 0.2], [0.3, 0.7]), [-1 / 3, -2 / 7, 3, 8 / 7]],
    [tf.image.normalize(x, 0.1, 0.3), [-1 / 3, -1 / 3, 3, 3]],
    [tf.image.resizeBilinear(x, [1, 3]), [0, 0, 2 / 3, 2 / 3, 1, 1]],
    [tf.image.resize(x.at(':, :, 0:1'), [1, 5], { method: 'bilinear' }), [0, 0.1, 0.5, 0.9, 1]],
  ];
  for (const [y, values] of cases) expectValues(await y.data(), values, { atol: 1e-15 });
});

test('a gray level in float16 is rounded once', async () => {
  // The weighted sum is 230.7920.
  const pixels = tf.tensor([[230, 231, 232]], null, 'float16');
  await expectTensor(tf.image.rgbToGrayscale(pixels), { dtype: 'float16', values: [230.75] });
});
