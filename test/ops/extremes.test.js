import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';

const MAX = 3.4028234663852886e38;

test.each([3e38, MAX])('randomUniform from minus %f to plus', async (end) => {
  const fractions = await tf.randomUniform([500], 0, 1, 'float32', 1).data();
  const values = Array.from(fractions, (fraction) => (2 * fraction - 1) * end);
  await expectTensor(tf.randomUniform([500], -end, end, 'float32', 1), { values }, { atol: 2e-7 * end });
});

test('randomUniform refuses a bound beyond float32', () =>
  expect(() => tf.randomUniform([1], 0, 1e39)).toThrow(/^randomUniform: .*within float32, got 0 and 1e\+39/));

test.each([
  [() => tf.range(-3e38, 3.1e38, 2e38), [-3e38, -1e38, 1e38, 3e38]],
  [() => tf.range(-3e38, 3e38, 5e38), [-3e38, 2e38]],
  [() => tf.range(1.5, 2, 1e300), [1.5]],
  [() => tf.linspace(-3e38, 3e38, 5), [-3e38, -1.5e38, 0, 1.5e38, 3e38]],
  [() => tf.linspace(-1e300, 1e300, 5), [-Infinity, -Infinity, 0, Infinity, Infinity]],
  [() => tf.quantile([-3e38, 3e38], [0, 0.25, 0.5, 1]), [-3e38, -1.5e38, 0, 3e38]],
  [() => tf.interp([-3e38, 0, 1.5e38, 3e38], [-3e38, 3e38], [0, 1]), [0, 0.5, 0.75, 1]],
  [() => tf.tensor([-3e38, 0, 1.5e38, 3e38]).interp([-3e38, 3e38], [0, 1]), [0, 0.5, 0.75, 1]],
  [() => tf.interp([0], [-1e308, 1e308], [0, 1]), [0.5]],
  [() => tf.histogram([-MAX, -2e38, -1, 1, 2e38, MAX], 4), [2, 1, 1, 2]],
  [() => tf.histogram([-3e38, 0, 1, 3e38], 3, [-3e38, 3e38]), [1, 2, 1]],
  [() => tf.histogram([-Infinity, -MAX, 1, MAX, Infinity], 4, [-1e308, 1e308]), [0, 1, 2, 0]],
  [() => tf.histogram([-Infinity, -MAX, 1, Infinity], [-Infinity, -1e39, 1e39, Infinity]), [1, 2, 1]],
  [() => tf.histogram([1e9, Number.NaN, 1e9], 3), [0, 2, 0]],
])('%s', (make, values) => expectTensor(make(), { values }, { rtol: 1e-6 }));

test.each([
  ['unsortedSegmentMax', -1],
  ['unsortedSegmentMin', 1],
])('%s keeps infinities, and is finite for an empty segment', (name, sign) => {
  const x = tf.mul(
    [
      [Infinity, MAX],
      [Infinity, Infinity],
      [-Infinity, Number.NaN],
      [1, 1],
    ],
    sign,
  );
  const values = [Infinity, MAX, MAX, MAX, -Infinity, Number.NaN].map((value) => value * sign);
  return expectTensor(tf[name](x, [0, 0, 2, -1], 3), { shape: [3, 2], values });
});
