import * as tf from 'tensorweft';
import { beforeAll, expect, test } from 'vitest';
import { expectValues } from '../support/compare.js';
import { requestPlainDevice } from '../support/device.js';
import { randomInts } from '../support/random.js';

/** Passing the default limit takes 17 million products, so the device claims a lower one. */
const MAX_BYTES = 2 ** 17;

beforeAll(async () => {
  const device = await requestPlainDevice();
  const limits = new Proxy(device.limits, {
    get: (real, key) => (key === 'maxStorageBufferBindingSize' ? MAX_BYTES : real[key]),
  });
  await tf.ready({ device: Object.defineProperty(device, 'limits', { value: limits }) });
});

test('matMulSparse needs room only for its result, even if one row has too many products', async () => {
  const [rows, inner, columns] = [12, 300, 64];
  // Rows 3 and 4 are full, and the others have a few entries. Column by column, so they are out of order.
  const entries = Array.from({ length: rows * inner }, (_, i) => [i % rows, Math.floor(i / rows)]).filter(
    ([row, k]) => row === 3 || row === 4 || (row !== 7 && k % 20 === row),
  );
  const [left, right] = [randomInts(entries.length, 1, 1, 9), randomInts(inner * columns, 2, 1, 9)];
  const stored = Array.from(right, (_, i) => [Math.floor(i / columns), i % columns]).filter(
    ([k, column]) => k < 299 && (k + column) % 4 > 0,
  );
  const expected = new Float64Array(rows * columns);
  for (const [i, [row, k]] of entries.entries())
    for (const [j, [other, column]] of stored.entries())
      if (other === k) expected[row * columns + column] += left[i] * right[j];
  const a = tf.sparseTensor(entries, left, [rows, inner]);
  const b = tf.sparseTensor(stored, right.slice(0, stored.length), [inner, columns]);
  const before = tf.memory().numTensors;
  const product = await a.matMulSparse(b);
  expect(tf.memory().numTensors).toBeLessThanOrEqual(before + 2);
  const filled = [...expected.keys()].filter((cell) => expected[cell]);
  expectValues(
    await product.indices.data(),
    filled.flatMap((cell) => [Math.floor(cell / columns), cell % columns]),
  );
  expectValues(await product.values.data(), expected.filter(Boolean));
  // The lower limit is in force.
  await expect(async () => tf.ones([MAX_BYTES]).cumsum().data()).rejects.toThrow(/in parts/);
});
