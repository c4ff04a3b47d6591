import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import fixture from '../../fixtures/sparse.json';
import { expectTensor } from '../../support/compare.js';
import { testFixture } from '../../support/fixtures.js';
import { randomInts } from '../../support/random.js';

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

describe('agrees with SciPy', () => testFixture(fixture, { rtol: 1e-5 }));

test('indices taken from another sparse tensor keep what is known about them', async () => {
  const s = tf.sparseTensor([[2], [0]], [1, 2], [3]);
  const t = tf.sparseTensor(s.indices, [-5, -6], [3]);
  s.dispose();
  await expectTensor(t.min(), { values: [-6] });
});

test('tidy and dispose free the triplet, and the orders kept with it', async () => {
  const before = tf.memory();
  const [t, product] = tf.tidy(() => {
    const s = tf
      .sparseTensor(
        [
          [1, 0],
          [0, 1],
        ],
        [1, 2],
        [2, 2],
      )
      .mul(2);
    return [s, s.matMul([1, 10])];
  });
  const evaluated = tf.evaluate(product);
  tf.dispose([t, product]);
  // The evaluation holds the product until it ends.
  expect([tf.memory().numTensors, tf.memory().numBytes]).toEqual([before.numTensors, before.numBytes + 8]);
  await evaluated;
});

test('reshape is exact far past 2^53 elements', async () => {
  const [from, to] = [
    [2 ** 31 - 1, 1000003, 2 ** 30, 6],
    [2 ** 29 * 3, 4, 2 ** 31 - 1, 1000003],
  ];
  const rows = [from.map((length) => length - 1), [123456789, 1000002, 987654321, 3], [0, 0, 0, 5]];
  const values = rows.flatMap((row) => {
    let flat = row.reduce((sum, index, axis) => sum * BigInt(from[axis]) + BigInt(index), 0n);
    const digits = [];
    for (const length of [...to].reverse()) {
      digits.unshift(Number(flat % BigInt(length)));
      flat /= BigInt(length);
    }
    return digits;
  });
  await expectTensor(tf.sparseTensor(rows, [1, 2, 3], from).reshape([-1, ...to.slice(1)]).indices, {
    values,
  });
});

test('rank 8', async () => {
  const s = tf.sparseTensor(
    [
      [9, 0, 0, 0, 0, 0, 0, 1],
      [2, 0, 0, 0, 0, 0, 999, 0],
    ],
    [1, 2],
    [...new Array(7).fill(1000), 2],
  );
  await expectTensor(s.reorder().values, { values: [2, 1] });
  await expectTensor(s.transpose().sum([1, 2, 3, 4, 5, 6, 7]), { values: [2, 1] });
});
