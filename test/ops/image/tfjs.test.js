/** The image ops that TensorFlow.js has, against its CPU backend. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { deviceInts, expectTensor } from '../../support/compare.js';
import { randomFloats, randomInts } from '../../support/random.js';
import { testRefused, testSame } from '../../support/tfjs.js';

const inputs = (library) => ({
  batch: library.tensor(randomFloats(2 * 6 * 7 * 2, 1), [2, 6, 7, 2]),
  photo: library.tensor(randomInts(5 * 4 * 3, 2, 0, 256), [5, 4, 3]),
  // Whole, inner, mirrored, partly outside, and a single point.
  boxes: [
    [0, 0, 1, 1],
    [0.11, 0.23, 0.67, 0.93],
    [0.93, 0.81, 0.13, 0.07],
    [-0.31, 0.42, 0.73, 1.37],
    [0.33, 0.33, 0.33, 0.33],
  ],
});

const sizes = '[[1, 1], [3, 4], [6, 7], [11, 13], [1, 14]]';
const flags = ['', ', true', ', false, true'];

testSame(
  [
    ...['resizeBilinear', 'resizeNearestNeighbor'].flatMap((name) => [
      ...flags.map((rest) => `${sizes}.map((size) => tf.image.${name}(batch, size${rest}))`),
      `[batch.${name}([2, 9]), tf.image.${name}([[[1], [2]]], [2, 3])]`,
    ]),
    ...['', ", 'nearest'", ", 'bilinear', -9"].map(
      (rest) =>
        `[[1, 1], [4, 6]].map((size) => tf.image.cropAndResize(batch, boxes, [0, 1, 1, 0, 1], size${rest}))`,
    ),
    '[photo.resizeBilinear([3, 7]).div(255), photo.resizeNearestNeighbor([3, 7])]',
    '[tf.image.flipLeftRight(batch), tf.image.rgbToGrayscale(photo), tf.image.rgbToGrayscale(photo.div(255))]',
  ],
  inputs,
  { atol: 2e-6 },
);

testRefused(
  [
    'tf.image.resizeBilinear([[1]], [2, 2])',
    'tf.image.resizeBilinear(batch, [2])',
    'tf.image.resizeBilinear(batch, [2, 2], true, true)',
    'tf.image.resizeNearestNeighbor(batch, [2, 2], true, true)',
    'tf.image.cropAndResize(photo, [[0, 0, 1, 1]], [0], [2, 2])',
    'tf.image.cropAndResize(batch, [[0, 0, 1]], [0], [2, 2])',
    'tf.image.cropAndResize(batch, boxes, [0], [2, 2])',
    'tf.image.cropAndResize(batch, [[0, 0, 1, 1]], [0], [0, 2])',
    "tf.image.cropAndResize(batch, [[0, 0, 1, 1]], [0], [2, 2], 'bicubic')",
    'tf.image.rgbToGrayscale(batch)',
    'tf.image.flipLeftRight([[1]])',
  ],
  inputs,
);

test('cropAndResize takes no boxes, and boxes that are not finite', async () => {
  const { batch } = inputs(tf);
  const none = tf.image.cropAndResize(batch, tf.zeros([0, 4]), [], [2, 3]);
  await expectTensor(none, { shape: [0, 2, 3, 2], values: [] });
  const wild = [
    [Number.NaN, 0, 1, 1],
    [0, -Infinity, 1, 1e30],
  ];
  await expectTensor(tf.image.cropAndResize(batch, wild, [0, 1], [1, 2], 'bilinear', 7), {
    values: Array(8).fill(7),
  });
});

test('a bad boxInd on the device rejects the read', async () => {
  const crop = tf.image.cropAndResize(inputs(tf).batch, [[0, 0, 1, 1]], deviceInts([2]), [2, 2]);
  await expect(crop.data()).rejects.toThrow(/^image\.cropAndResize: index 2 is out of range/);
});
