import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import page from '../../../docs/cookbook.md?raw';
import { recipeIn } from '../../support/recipes.js';

// The test of the manual runs it on the device. Here it is computed aside, which compiles no shader.
test('a patch of a frame, seen in the input of a detector, comes back as its box', async () => {
  const [toInput, toBoxes] = await recipeIn(page, '### From a frame to a detector', ['toInput', 'toBoxes']);
  const [left, top, right, bottom] = [8, 20, 32, 60];
  const pixels = new Uint8Array(160 * 40 * 3);
  for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) pixels[(y * 40 + x) * 3 + 1] = 255;
  const frame = tf.tensor(pixels, [160, 40, 3]);
  const input = toInput(frame);
  expect(input.shape).toEqual([1, 3, 640, 640]);

  const green = (await input.data()).subarray(640 * 640, 2 * 640 * 640);
  expect(green[0]).toBeCloseTo(114 / 255, 6);
  const across = green.subarray(160 * 640, 161 * 640);
  const down = Float32Array.from({ length: 640 }, (_, y) => green[y * 640 + 320]);
  const [[x, width], [y, height]] = [across, down].map((line) => {
    const size = line.filter((level) => level > 0.5).length;
    return [line.findIndex((level) => level > 0.5) + size / 2, size];
  });
  // A weaker twin, the patch, and a box that scores too low.
  const columns = [
    [x + 3, y, width, height, 0.7, 0],
    [x, y, width, height, 0.1, 0.8],
    [300, 500, 9, 9, 0.2, 0.1],
  ];
  const { boxes, labels, count } = toBoxes(tf.tensor([columns]).transpose([0, 2, 1]), frame.shape);
  expect(await count.item()).toBe(1);
  expect([(await boxes.array())[0], (await labels.array())[0]]).toEqual([[left, top, right, bottom], 1]);
});
