/** The forms of suppression, against TensorFlow.js's CPU backend. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor, stored } from '../../support/compare.js';
import { randomFloats } from '../../support/random.js';
import { crowdedBoxes } from '../../support/series.js';
import { testRefused, testSame } from '../../support/tfjs.js';

const inputs = (library) => ({
  boxes: library.tensor(crowdedBoxes(60, 4, 1), [60, 4]),
  // Some are equal, negative, just above a threshold that float32 rounds, or not finite.
  scores: library.tensor(
    Float32Array.of(
      0.1,
      Number.NaN,
      -Infinity,
      0,
      -0,
      ...randomFloats(55, 2).map((x) => Math.round(x * 20) / 20),
    ),
  ),
});

// It comes first, as the garbage collector may free the tensors of other tests while it counts.
test('the arguments may be disposed while it waits, and nothing is left behind', async () => {
  const before = tf.memory().numTensors;
  const { boxes, scores } = inputs(tf);
  const waiting = tf.image.nonMaxSuppressionWithScoreAsync(boxes, scores, 1);
  tf.dispose([boxes, scores]);
  const result = await waiting;
  await expectTensor(result.selectedScores, {
    values: [Math.max(...inputs({ tensor: (x) => x }).scores.filter(Number.isFinite))],
  });
  tf.dispose(result);
  expect(tf.memory().numTensors).toBe(before);
});

testSame(
  ['', 'Async'].flatMap((form) => [
    ...[
      '60',
      '0',
      'Infinity, 1',
      '60, 1, 0.1',
      '60, 0.8, 0.7',
      '60, 1, -0.35',
      '60, 1, -0.3',
      '5, null, null',
      '60, 0.5, 2',
    ].map((rest) => `tf.image.nonMaxSuppression${form}(boxes, scores, ${rest})`),
    ...['9', '60, 1, 0.05, 0.5', '40, 0.8, -Infinity, 0.1'].map(
      (rest) => `tf.image.nonMaxSuppressionWithScore${form}(boxes, scores, ${rest})`,
    ),
    ...['30', '100, 0.5, 0, true'].map(
      (rest) => `tf.image.nonMaxSuppressionPadded${form}(boxes, scores, ${rest})`,
    ),
    `tf.image.nonMaxSuppression${form}(tf.zeros([0, 4]), tf.zeros([0]), 3)`,
  ]),
  inputs,
  {},
);

testRefused(
  [
    'tf.image.nonMaxSuppression(boxes, [1], 3)',
    'tf.image.nonMaxSuppression([[0, 0, 1]], [1], 3)',
    'tf.image.nonMaxSuppressionAsync(boxes, scores, 3, 1.5)',
    'tf.image.nonMaxSuppressionWithScore(boxes, scores, 3, 0.5, 0, -1)',
  ],
  inputs,
);

test('a box that is not finite is an error if its score lets it compete', async () => {
  const boxes = [
    [0, 0, 1, 1],
    [0, Number.NaN, 1, 1],
  ];
  const { selectedIndices } = tf.image.nonMaxSuppressionPadded(boxes, [0.9, 0.2], 2, 0.5, 0, true);
  await expect(selectedIndices.data()).rejects.toThrow(
    /^image.nonMaxSuppressionPadded: box 1 has a coordinate that is NaN/,
  );
  await expect(tf.image.nonMaxSuppressionAsync(boxes, [0.9, 0.2], 2)).rejects.toThrow(
    /^image.nonMaxSuppressionAsync: box 1 has a coordinate that is NaN/,
  );
  await expectTensor(await tf.image.nonMaxSuppressionAsync(boxes, [0.9, 0.2], 2, 0.5, 0.3), { values: [0] });
});

test('on values that only the device has, the padded form needs no read, and the plain one works where dataSync does', async () => {
  const { boxes, scores } = inputs(tf);
  const wanted = tf.image.nonMaxSuppression(boxes, scores, 60).dataSync();
  const [computed, probe] = [await stored(scores.mul(2)), await stored(scores.mul(3))];
  const { selectedIndices } = tf.image.nonMaxSuppressionPadded(boxes, computed, 60, 0.5, -Infinity, true);
  await expectTensor(selectedIndices, { values: [...wanted, ...new Array(60 - wanted.length).fill(0)] });
  const run = () => tf.image.nonMaxSuppression(boxes, computed, 60);
  const canStall = await Promise.resolve()
    .then(() => probe.dataSync())
    .catch(() => false);
  if (canStall) await expectTensor(run(), { values: wanted });
  else expect(run).toThrow(/cannot be had without waiting. Use await image.nonMaxSuppressionAsync/);
});
