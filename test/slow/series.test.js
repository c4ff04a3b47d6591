/** Filters, windows, recurrences and boxes at their real sizes. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import longFilters from '../fixtures/long_filters.json';
import { expectTensor, expectValues } from '../support/compare.js';
import { testFixture } from '../support/fixtures.js';
import { randomFloats, randomInts } from '../support/random.js';
import { crowdedBoxes, recurrenceLoop, windowAt } from '../support/series.js';
import { testSame, tfjs } from '../support/tfjs.js';

testFixture(longFilters);

test.each([1000, 300_007])('a deviation over windows of %d on a million rows near 1e4', async (window) => {
  const x = randomFloats(1_000_000, 1, 9999, 10_001);
  x[500_000] = 1e9;
  const result = await tf.rolling(x, window).std().data();
  const steps = [window - 2, window - 1, 499_999, 500_000, 499_999 + window, 500_000 + window, 999_999];
  expectValues(
    steps.map((step) => result[step]),
    steps.map((step) => windowAt(x, step, 'std', window)),
    { rtol: 5e-6 },
  );
});

test('a turn that does not shrink, over 300,000 steps', async () => {
  const a = Float32Array.of(Math.cos(0.01), -Math.sin(0.01), Math.sin(0.01), Math.cos(0.01));
  const b = randomFloats(600_000, 2);
  const result = tf.matrixRecurrence(tf.tensor(a, [2, 2]), tf.tensor(b, [300_000, 2]));
  await expectTensor(result, { values: recurrenceLoop(a, b, 2) }, { rtol: 1e-7, atol: 1e-6 });
});

test('matrices of 8 × 8 that vary', async () => {
  const [a, b] = [randomFloats(300 * 64, 3, -0.55, 0.55), randomFloats(300 * 8, 4)];
  const result = tf.matrixRecurrence(tf.tensor(a, [300, 8, 8]), tf.tensor(b, [300, 8]));
  await expectTensor(result, { values: recurrenceLoop(a, b, 8) }, { rtol: 1e-7, atol: 1e-9 });
});

test("a detector's 8,400 boxes", async () => {
  const [boxes, scores] = [crowdedBoxes(8400, 200, 5), randomFloats(8400, 6, 0, 1)];
  const [ours, theirs] = await Promise.all(
    [tf, tfjs].map((library) =>
      library.image.nonMaxSuppressionAsync(library.tensor(boxes, [8400, 4]), scores, 8400, 0.7),
    ),
  );
  expect(theirs.size).toBeGreaterThan(300);
  await expectTensor(ours, { values: theirs.dataSync() });
});

testSame(
  [
    "tf.image.threshold(photo, 'otsu')",
    'tf.image.nonMaxSuppressionPadded([[0, 0, 1, 1]], [1], 3, 0.5, 0, true)',
  ],
  (library) => ({ photo: library.tensor(randomInts(60 * 80 * 3, 7, 0, 256), [60, 80, 3]) }),
);
