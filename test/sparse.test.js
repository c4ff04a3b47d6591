import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor } from './support/compare.js';
import { randomInts } from './support/random.js';

test('a sparse tensor holds its triplet', async () => {
  const s = tf.sparseTensor(
    [
      [1, 2],
      [0, 0],
    ],
    new Int32Array([5, 1]),
    [2, 3],
  );
  expect([s.nnz, s.dtype, s.denseShape, s.indices.dtype]).toEqual([2, 'int32', [2, 3], 'int32']);
  expect([await s.indices.array(), await s.values.array()]).toEqual([
    [
      [1, 2],
      [0, 0],
    ],
    [5, 1],
  ]);
});

test('toDense puts the default only where nothing is stored', async () => {
  await expectTensor(tf.sparseTensor([[2], [0], [2]], [1, 0, 2], [4]).toDense(-1), {
    values: [0, -1, 3, -1],
  });
  await expectTensor(tf.sparseTensor([], [], [2, 1]).toDense(7), { shape: [2, 1], values: [7, 7] });
  await expectTensor(tf.sparseTensor([[1], [1]], [true, true], [3]).toDense(), {
    dtype: 'bool',
    values: [0, 1, 0],
  });
});

test.each(['float32', 'int32'])(
  'toDense adds up many repeats of %s, from indices on the device',
  async (dtype) => {
    const [coordinates, values] = [randomInts(3 * 5001, 1, 0, 4), randomInts(5001, 2, -50, 50)];
    const expected = new Int32Array(64);
    values.forEach((value, i) => {
      expected[coordinates[3 * i] * 16 + coordinates[3 * i + 1] * 4 + coordinates[3 * i + 2]] += value;
    });
    const s = tf.sparseTensor(tf.tensor(coordinates, [5001, 3]), tf.tensor(values, null, dtype), [4, 4, 4]);
    await expectTensor(s.toDense(), { dtype, values: expected });
  },
);
