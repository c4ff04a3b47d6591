/** Each schedule of a filter, against the plain loop. */
import * as tf from 'tensorweft';
import { test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { randomFloats } from '../support/random.js';
import { alongSeries, resonator, sosLoop } from '../support/series.js';

const sos = [resonator(0.999, 0.05), [1, 0, 0, 1, -0.9995, 0]];

test.each([
  ['less than a quad', [1, 3, 1]],
  ['bands of runs', [1, 1001, 1]],
  ['two levels of cells', [1, 20_483, 1]],
  ['many short rows', [37, 45, 1]],
  ['a few columns', [2, 1301, 3]],
  ['more columns than threads', [2, 333, 67]],
])('%s', async (_, shape) => {
  const values = randomFloats(shape[0] * shape[1] * shape[2], 1);
  // Only what comes after it in the last series is spoiled.
  values[values.length - 1 - shape[2]] = Number.NaN;
  const expected = alongSeries(values, shape, (x) => sosLoop(sos, x));
  const atol = 5e-6 * expected.reduce((most, y) => Math.max(most, Math.abs(y) || 0), 0);
  await expectTensor(
    tf.signal.sosfilt(sos, tf.tensor(values, shape), { axis: 1 }),
    { values: expected },
    { atol },
  );
});
