import * as tf from 'tensorweft';
import { describe, test } from 'vitest';
import fixture from '../../fixtures/reductions.json';
import { expectTensor } from '../../support/compare.js';
import { testFixture } from '../../support/fixtures.js';
import { randomFloats, randomInts } from '../../support/random.js';

describe('agrees with NumPy', () => testFixture(fixture, { rtol: 1e-5 }));

/** Lengths on both sides of a quad, a run, a tile and a second level of partial totals. */
const shapes = [1, 3, 4, 5, 63, 65, 255, 257, 1023, 1025, 8193, 70001].map((length) => [3, length]);
shapes.push([1, 300001], [128, 256], [9001, 5], [260, 131]);

describe.each(shapes)('on [%i, %i]', (rows, columns) => {
  const values = randomInts(rows * columns, columns, -1000, 1000);
  const lanes = (axis) =>
    axis === 1
      ? Array.from({ length: rows }, (_, row) => values.subarray(row * columns, (row + 1) * columns))
      : Array.from({ length: columns }, (_, column) =>
          new Int32Array(rows).map((_, row) => values[row * columns + column]),
        );

  test.each([0, 1])('axis %i agrees with a loop', async (axis) => {
    const x = tf.tensor(values, [rows, columns]);
    const sums = lanes(axis).map((lane) => lane.reduce((a, b) => a + b));
    const largest = lanes(axis).map((lane) => lane.reduce((a, b) => Math.max(a, b)));
    await expectTensor(x.sum(axis), { values: sums });
    await expectTensor(x.T.sum(1 - axis), { values: sums });
    await expectTensor(x.cast('float32').max(axis), { values: largest });
    await expectTensor(x.argMax(axis), { values: lanes(axis).map((lane, i) => lane.indexOf(largest[i])) });
    await expectTensor(x.greater(995).any(axis), { values: largest.map((value) => +(value > 995)) });
  });
});

describe('accuracy', () => {
  test('the mean of 2^25 rows', async () => {
    using rows = tf.tensor([[0.1, 1]]).tile([2 ** 25, 1]);
    await expectTensor(rows.mean(0), { values: [0.1, 1] }, { rtol: 1e-5 });
    using stored = tf.tensor(new Float32Array(2 ** 25).fill(0.1), [2 ** 25, 1]);
    await expectTensor(stored.mean(0), { values: [0.1] }, { rtol: 1e-5 });
  });

  test.each([1, 0.01])('the variance of data within %f of 1e4', async (spread) => {
    const values = randomFloats(200000, 5, 1e4 - spread, 1e4 + spread);
    const mean = values.reduce((a, b) => a + b) / values.length;
    const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
    await expectTensor(tf.variance(values), { values: [variance] }, { rtol: 1e-4 });
    await expectTensor(tf.nanStd(values), { values: [Math.sqrt(variance)] }, { rtol: 1e-4 });
  });

  test('a constant has no variance', () =>
    expectTensor(tf.fill([1000, 2], 14.62).variance(0), { values: [0, 0] }));

  test('a product is right though parts of it are out of range', async () => {
    const large = new Float32Array(5000).fill(2 ** 100);
    await expectTensor(tf.concat([[0], large]).prod(), { values: [0] });
    await expectTensor(tf.concat([large, [3], tf.reciprocal(large)]).prod(), { values: [3] });
    await expectTensor(tf.concat([large, [-1]]).prod(), { values: [-Infinity] });
  });
});
