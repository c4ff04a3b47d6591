/** Each schedule of a direct convolution, against a plain loop. */
import * as tf from 'tensorweft';
import { describe, test } from 'vitest';
import { expectValues } from '../support/compare.js';
import { randomFloats, randomInts } from '../support/random.js';
import { convolutionOf } from '../support/spectra.js';

const rowsOf = (x, v, [length, taps]) =>
  [0, 1].flatMap((row) => [
    ...convolutionOf(x.subarray(row * length, (row + 1) * length), v.subarray(row * taps, (row + 1) * taps)),
  ]);

describe.each([
  ['short rows', 19, 5],
  ['rows of two tiles, with the most taps', 801, 256],
  ['more taps than a thread takes', 300, 257],
])('%s', (_, length, taps) => {
  const convolved = (x, v) =>
    tf.convolve(tf.tensor(x, [2, length]), tf.tensor(v, [2, taps]), 'full', { method: 'direct' });

  test('values that are not finite reach only the results that they are in', async () => {
    const x = randomFloats(2 * length, 1).fill(Infinity, length - 1, length);
    const v = randomFloats(2 * taps, 2).fill(Number.NaN, taps + 2, taps + 3);
    expectValues(await convolved(x, v).data(), rowsOf(x, v, [length, taps]), { atol: 2e-5 });
  });

  test('integers are exact', async () => {
    const [x, v] = [length, taps].map((size, seed) => randomInts(2 * size, seed, -5000, 5000));
    expectValues(await convolved(x, v).data(), rowsOf(x, v, [length, taps]));
  });
});
