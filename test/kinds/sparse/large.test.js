import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor, stored } from '../../support/compare.js';
import { randomFloats, randomInts } from '../../support/random.js';

/** Entries in no order, with about a quarter of them in row 0. */
function skewed(count, side) {
  const spread = randomFloats(count, 1, 0, 0.9999);
  const coordinates = randomInts(2 * count, 2, 0, side).map((index, i) =>
    i % 2 ? index : side * spread[i >> 1] ** 10,
  );
  const values = randomInts(count, 3, 1, 5);
  return {
    coordinates,
    values,
    s: tf.sparseTensor(coordinates, tf.tensor(values, null, 'float32'), [side, side]),
  };
}

test.each([1, 3, 8, 24, 64])('skewed sparse × dense with %i columns', async (columns) => {
  const [count, side] = [40001, 3000];
  const { coordinates, values, s } = skewed(count, side);
  const table = randomInts(side * columns, 4, -3, 4);
  const expected = new Float32Array(side * columns);
  values.forEach((value, i) => {
    for (let j = 0; j < columns; j++)
      expected[coordinates[2 * i] * columns + j] += value * table[coordinates[2 * i + 1] * columns + j];
  });
  const dense = await stored(tf.tensor(table, [side, columns], 'float32'));
  await expectTensor(s.matMul(dense), { values: expected });

  const thirds = await stored(dense.div(3));
  const { kernels, result } = await tf.profile(() => s.mul(2).matMul(thirds).data());
  expect(kernels.map(({ name }) => name)).toEqual(['segments add']);
  expect(await s.mul(2).matMul(thirds).data()).toEqual(result);
});

test('subtracting a vector, in either meaning, tiles nothing', async () => {
  const s = tf.sparseTensor(
    [
      [5, 7],
      [0, 3],
    ],
    [1, 2],
    [300, 400],
  );
  const row = await stored(tf.range(0, 400));
  const only = await tf.profile(() => s.mapValues((values, d) => values.sub(d), row).values);
  expect(only.kernels.map(({ outputBytes }) => outputBytes)).toEqual([8]);
  const before = tf.memory().numBytes;
  const everywhere = await tf.profile(() => s.sub(row));
  expect(everywhere.kernels.map(({ name }) => name)).toEqual(['map', 'scatter add']);
  expect(everywhere.peakBytes - before).toBeLessThanOrEqual(4 * 300 * 400);
});

describe('a million values in 1,000,000 × 1,000,000', () => {
  const side = 1e6;
  // A shuffled permutation matrix, so that every answer is a formula: row r has r % 7 - 2 in column 3r mod side.
  const coordinates = new Int32Array(2 * side).map((_, i) => ((i >> 1) * 7919 * (i % 2 ? 3 : 1)) % side);
  const valueIn = (row) => (row % 7) - 2;
  const s = tf.sparseTensor(
    coordinates,
    new Float32Array(side).map((_, i) => valueIn(coordinates[2 * i])),
    [side, side],
  );
  const byRow = (value) => ({ values: new Float32Array(side).map((_, row) => value(row)) });

  test('toDense is refused at once, with its size', () => {
    expect(() => s.toDense()).toThrow(/^sparse.toDense: .*3\.638 TiB/);
    expect(() => s.add(1)).toThrow(/^sparse.add: .*3\.638 TiB/);
  });

  test('products, reductions and selections take memory by the values', async () => {
    const before = tf.memory().numBytes;
    const { peakBytes } = await tf.profile(async () => {
      await expectTensor(
        s.matMul(tf.range(0, side)),
        byRow((row) => valueIn(row) * ((3 * row) % side)),
      );
      await expectTensor(
        s.max(1),
        byRow((row) => Math.max(valueIn(row), 0)),
      );
      await expectTensor(
        s
          .softmax()
          .mul(tf.ones([side, 1]))
          .mean(),
        { values: [1e-6] },
        { rtol: 1e-5 },
      );
      const rows = await s.gather([999999, 4]);
      await expectTensor(rows.indices, { values: [0, 999997, 1, 12] });
      await expectTensor((await rows.matMulSparse(s)).values, {
        values: [valueIn(999999) * valueIn(999997), valueIn(4) * valueIn(12)],
      });
      await expectTensor((await s.transpose().slice([0, 0], [4, 2])).toDense(), {
        values: [-2, 0, 0, 0, 0, 0, 0, -1],
      });
    });
    expect(peakBytes - before).toBeLessThan(100 * side);
  });
});

test('a second product is one kernel, and the order that it keeps goes with the tensor', async () => {
  const dense = await stored(tf.tensor([1, 10, 100]));
  const before = tf.memory().numBytes;
  const s = tf.tidy(() => tf.sparseTensor(tf.tensor([2, 0, 0, 1, 2, 2], [3, 2], 'int32'), [1, 2, 3], [3, 3]));
  const times = async (matrix) => {
    using product = matrix.matMul(dense);
    return await product.array();
  };
  expect(await times(s)).toEqual([20, 0, 301]);
  expect((await tf.profile(() => times(s))).kernels).toHaveLength(1);
  const doubled = s.mul(2);
  expect(await times(doubled)).toEqual([40, 0, 602]);
  tf.dispose([s, doubled]);
  expect(tf.memory().numBytes).toBeLessThanOrEqual(before);
});
