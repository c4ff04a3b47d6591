import fc from 'fast-check';
import * as tf from 'tensorweft';
import * as pre from 'tensorweft/preprocess';
import { describe, expect, test } from 'vitest';
import { expectValues, stored } from '../support/compare.js';
import { randomFloats } from '../support/random.js';

const scalers = [pre.StandardScaler, pre.MinMaxScaler, pre.RobustScaler];

/** The mean and the standard deviation of the numbers among `values`, by a plain loop in float64. */
function momentsOf(values) {
  const numbers = Array.from(values).filter((value) => !Number.isNaN(value));
  const mean = numbers.reduce((sum, value) => sum + value, 0) / numbers.length;
  return [mean, Math.sqrt(numbers.reduce((sum, value) => sum + (value - mean) ** 2, 0) / numbers.length)];
}

test.each([
  [1e5, 1e5 + 0.1],
  [1e-6, 1.001e-6],
  [-1e-30, 1e-30],
  [-1e30, 1e30],
])('70,001 values from %d to %d keep their accuracy', async (low, high) => {
  const values = randomFloats(70_001, 1, low, high);
  const x = tf.tensor(values, [values.length, 1]);
  const [mean, std] = momentsOf(values);
  const expected = Array.from(values, (value) => (value - mean) / std);
  expectValues(await (await new pre.StandardScaler().fitTransform(x)).data(), expected, { atol: 3e-6 });
  const ranged = await new pre.MinMaxScaler().fitTransform(x);
  expect([await ranged.min().item(), await ranged.max().item()]).toEqual([0, 1]);
});

test.each(scalers)('%o makes a constant column exactly zero', async (Scaler) => {
  const x = tf.tensor([[14.62, 1e-6, 100000.1, -3e38, 0]]).broadcastTo([1025, 5]);
  expect(await (await new Scaler().fitTransform(x)).abs().max().item()).toBe(0);
});

test.each(scalers)('%o takes views, no rows, and values that are not finite', async (Scaler) => {
  const scaler = await new Scaler().fit(
    tf.tensor([
      [-1, 1],
      [-1, 1],
    ]).T,
  );
  const zero = Scaler === pre.MinMaxScaler ? 0.5 : 0;
  const y = scaler.transform([
    [0, Number.NaN],
    [Infinity, -Infinity],
  ]);
  expectValues(await y.data(), [zero, Number.NaN, Infinity, -Infinity]);
  expect(scaler.transform(tf.zeros([0, 2])).shape).toEqual([0, 2]);
});

describe('partialFit', () => {
  const cell = fc.oneof(fc.constant(Number.NaN), fc.integer({ min: -400, max: 400 }));
  const batchLists = fc.array(fc.array(fc.tuple(cell, cell), { maxLength: 6 }), {
    minLength: 1,
    maxLength: 5,
  });

  test('over any batches, empty ones and gaps included, equals a plain loop over all rows', () =>
    fc.assert(
      fc.asyncProperty(batchLists, async (lists) => {
        const parts = lists.map((rows) => rows.map(([a, b]) => [1e5 + a / 64, b * 2 ** -28, 14.62]));
        fc.pre(parts.flat().length > 0);
        const [standard, ranged] = [new pre.StandardScaler(), new pre.MinMaxScaler()];
        for (const rows of parts) {
          const x = tf.tensor(rows.flat(), [rows.length, 3]);
          await Promise.all([standard.partialFit(x), ranged.partialFit(x)]);
        }
        for (const place of [0, 1]) {
          const numbers = parts
            .flat()
            .map((row) => row[place])
            .filter((value) => !Number.isNaN(value));
          const [mean, std] = momentsOf(numbers);
          expect(standard.nSamplesSeen[place]).toBe(numbers.length);
          expectValues([standard.mean[place]], [mean], { atol: 1e-6 * std || 0 });
          expectValues([Math.sqrt(standard.variance[place])], [std], { rtol: 1e-6 });
          const ends = numbers.length
            ? [Math.min(...numbers), Math.max(...numbers)]
            : [Number.NaN, Number.NaN];
          expectValues([ranged.dataMin[place], ranged.dataMax[place]], ends);
        }
        expect([standard.mean[2], standard.variance[2]]).toEqual([Math.fround(14.62), 0]);
      }),
      { seed: 5, numRuns: 30 },
    ));

  test('goes on after saving, with calls that overlap, and fit starts anew', async () => {
    const scaler = pre.fromJSON(JSON.stringify(await new pre.StandardScaler().partialFit([[1], [2]])));
    await Promise.all([scaler.partialFit([[3]]), scaler.partialFit([[4], [5]])]);
    expectValues([...scaler.mean, ...scaler.variance, ...scaler.nSamplesSeen], [3, 2, 5], { rtol: 1e-12 });
    expect((await scaler.fit([[7]])).mean).toEqual([7]);
  });
});

describe('the work', () => {
  const matrix = () => stored(tf.randomNormal([20_000, 3], 5, 2, 'float32', 1));

  test('a pipeline of eight scalers and an imputer transforms in one dispatch, and so does its inverse', async () => {
    const x = await matrix();
    const steps = Array.from({ length: 8 }, (_, i) => new scalers[i % 3]());
    const inner = new pre.Pipeline(steps);
    const pipeline = await new pre.Pipeline([new pre.SimpleImputer(), inner]).fit(x);
    const forward = await tf.profile(() => pipeline.transform(x));
    expect([forward.dispatches, forward.bytesDownloaded]).toEqual([1, 0]);
    expect(forward.bytesUploaded).toBeLessThan(512);
    const back = await tf.profile(() => inner.inverseTransform(forward.result));
    expect(back.dispatches).toBe(1);
    expectValues(await back.result.data(), await x.data(), { atol: 2e-5 });
  });

  test.each([
    ...scalers,
    pre.SimpleImputer,
    pre.KBinsDiscretizer,
    pre.Normalizer,
    pre.OrdinalEncoder,
    pre.OneHotEncoder,
  ])('%o leaves the data on the device, and no tensor behind', async (Class) => {
    const x = await stored((await matrix()).round());
    const { numTensors } = tf.memory();
    const { bytesDownloaded, bytesUploaded, result } = await tf.profile(() => new Class().fitTransform(x));
    expect(bytesDownloaded + bytesUploaded).toBeLessThan(2048);
    result.dispose();
    expect(tf.memory().numTensors).toBeLessThanOrEqual(numTensors);
  });

  test('the input may be disposed while a fit runs, and a tidy takes nothing from a scaler', async () => {
    const scaler = new pre.RobustScaler();
    await tf.tidy(() => scaler.fit(tf.tensor([[1], [2], [5]])));
    tf.tidy(() => void scaler.transform([[1]]));
    expect(await scaler.transform([[6]]).array()).toEqual([[2]]);
  });
});
