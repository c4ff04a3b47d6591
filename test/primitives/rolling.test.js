/** Each schedule of a rolling statistic, against its definition. */
import * as tf from 'tensorweft';
import { test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { randomFloats } from '../support/random.js';
import { alongSeries, windowAt } from '../support/series.js';

test.each([
  ['a window within a run', 'std', [1, 301, 1], 5],
  ['a window of several runs', 'std', [1, 1301, 1], 101, true],
  ['a window with a gap', 'std', [1, 1301, 1], 1031],
  ['a level of cells', 'std', [1, 3201, 1], 2053, true],
  ['many short rows', 'mean', [23, 45, 1], 19, true],
  ['a few columns', 'mean', [1, 801, 7], 449],
  ['more columns than threads', 'max', [1, 61, 67], 37],
  ['two levels of cells', 'max', [1, 701, 33], 613, true],
])('%s', async (_, statistic, shape, window, center = false) => {
  // The trend makes each window's statistic depend on just where it starts and ends.
  const values = randomFloats(shape[0] * shape[1] * shape[2], 1).map((noise, i) =>
    noise > 0.9 ? Number.NaN : 1e4 + noise + 5 * Math.sin(i / shape[2] / 40 + 1) - i / shape[2] / 9,
  );
  const settings = { minPeriods: 3, center };
  const expected = alongSeries(values, shape, (x) =>
    x.map((_, step) => windowAt(x, step, statistic, window, settings)),
  );
  const result = tf.rolling(tf.tensor(values, shape), window, { axis: 1, ...settings })[statistic]();
  await expectTensor(result, { values: expected }, { rtol: { std: 2e-6, mean: 1e-7, max: 0 }[statistic] });
});
