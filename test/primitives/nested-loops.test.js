/** Integer powers and float remainders have loops of their own, and some drivers count a thread's rounds in all its loops. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';

// Every odd number to this power is itself in 32 bits, after 31 squarings.
const EXPONENT = 2 ** 30 + 1;
const [ROWS, COLUMNS] = [2048, 256];
const odd = Int32Array.from({ length: ROWS * COLUMNS }, (_, i) => 2 * (i % 1001) + 1);

function sumsDown(values, columns = COLUMNS) {
  const sums = values.slice();
  for (let i = columns; i < sums.length; i++) sums[i] += sums[i - columns];
  return sums;
}

const thrice = (x) => x.pow(EXPONENT).pow(EXPONENT).pow(EXPONENT);

test('powers before a scan', () =>
  expectTensor(tf.tensor(odd, [ROWS, COLUMNS]).pow(EXPONENT).cumsum(0), { values: sumsDown(odd) }));

test('powers after a scan', () =>
  expectTensor(tf.tensor(odd, [ROWS, COLUMNS]).cumsum(0).bitwiseOr(1).pow(EXPONENT), {
    values: sumsDown(odd).map((sum) => sum | 1),
  }));

test('powers before a sum', () =>
  expectTensor(thrice(tf.tensor(odd, [ROWS, COLUMNS])).sum(0), { values: sumsDown(odd).slice(-COLUMNS) }));

test('remainders of huge floats before a scan', () => {
  const huge = Float32Array.from(odd, (value) => value * 1e30);
  return expectTensor(tf.tensor(huge, [ROWS, COLUMNS]).mod(7).cumsum(0), {
    values: sumsDown(huge.map((value) => value % 7)),
  });
});

test('powers in the step of a traced scan', async () => {
  const even = odd.slice(0, 3000).map((value) => value + 1);
  const states = tf.scan((y, x) => thrice(y.add(x)), tf.tensor(even), tf.scalar(1, 'int32'));
  expect(await states.data()).toEqual(sumsDown(even, 1).map((sum) => sum + 1));
});
