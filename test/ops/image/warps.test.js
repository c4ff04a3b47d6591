/** Warps and thresholds against TensorFlow.js's CPU backend, and blurs against SciPy. */
import * as tf from 'tensorweft';
import { test } from 'vitest';
import blurs from '../../fixtures/blurs.json';
import { expectTensor } from '../../support/compare.js';
import { testFixture } from '../../support/fixtures.js';
import { randomFloats, randomInts } from '../../support/random.js';
import { testRefused, testSame, tfjs } from '../../support/tfjs.js';

const inputs = (library) => ({
  picture: library.tensor(randomFloats(12 * 7 * 4, 1), [1, 12, 7, 4]),
  photo: library.tensor(randomInts(9 * 8 * 3, 2, 0, 256), [9, 8, 3]),
  // In perspective; with places half way between pixels, far outside; and with a column that has no depth.
  warps: [
    [0.93, 0.31, -1.27, -0.23, 1.11, 0.57, 0.013, -0.021],
    [4.5, 0, -21, 0.5, -5.5, 30, 0, 0],
    [1, 0, 0, 0, 1, 0, -0.25, 0],
  ],
});

const warping = (settings) => `warps.map((warp) => tf.image.transform(picture, [warp], ${settings}))`;

testSame(
  [
    warping("'nearest', 'wrap', 7, [9, 11]"),
    warping("'bilinear', 'constant', 1"),
    '[2, 3, 4, 6, -2, 1, 7.7].map((n) => tf.image.rotateWithOffset(picture, Math.PI / n))',
    '[tf.image.rotateWithOffset(picture, 1, [1, 2, 3], [0.2, 0.7]), tf.image.rotateWithOffset(picture, Math.PI / 6, 9, 0)]',
    'tf.image.grayscaleToRGB([[1], [2]])',
    ...[
      ...['constant', 'reflect', 'nearest'].map((mode) => warping(`'nearest', '${mode}', 7, [9, 11]`)),
      warping("'bilinear', 'reflect', 1"),
      "[tf.image.threshold(photo), tf.image.threshold(photo, 'binary', true, 0.3)]",
      "[photo, tf.fill([9, 8, 3], 7, 'int32')].map((x) => tf.image.threshold(x, 'otsu'))",
      "[tf.image.threshold(photo.slice([0, 0, 0], [9, 8, 1]), 'binary', false, 0.4)]",
    ],
  ],
  inputs,
  { atol: 1e-5 },
);

testRefused(
  [
    'tf.image.transform(picture, warps)',
    'tf.image.transform(picture, [[1, 0, 0]])',
    "tf.image.transform(picture, [warps[0]], 'bicubic')",
    "tf.image.transform(picture, [warps[0]], 'nearest', 'wrap', 0, [3])",
    'tf.image.rotateWithOffset([[1]], 1)',
    'tf.image.threshold(picture)',
    "tf.image.threshold(photo, 'adaptive')",
    'tf.image.grayscaleToRGB(photo)',
  ],
  inputs,
);

// TensorFlow.js's CPU backend warps only the first picture of a batch, and only float32.
test('each picture of a batch of bytes has its own transform, and one picture needs no batch', async () => {
  const { warps } = inputs(tf);
  const bytes = Uint8Array.from(randomInts(3 * 20, 3, 0, 256));
  const pictures = tfjs.split(tfjs.tensor(Float32Array.from(bytes), [3, 4, 5, 1]), 3);
  const values = pictures.flatMap((picture, i) => [...tfjs.image.transform(picture, [warps[i]]).dataSync()]);
  const batch = tf.tensor(bytes, [3, 4, 5, 1]);
  await expectTensor(tf.image.transform(batch, warps), { dtype: 'uint8', values });
  await expectTensor(tf.image.transform(batch.at(0), [warps[0]]), {
    shape: [4, 5, 1],
    values: values.slice(0, 20),
  });
  const turned = tfjs.image.rotateWithOffset(pictures[0], 1).dataSync();
  await expectTensor(tf.image.rotateWithOffset(batch.at(0), 1), { dtype: 'uint8', values: turned });
});

testFixture(blurs);
