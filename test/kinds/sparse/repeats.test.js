/** Repeated bools and bytes, against the dense values of a plain loop. */
import * as tf from 'tensorweft';
import { describe, test } from 'vitest';
import { deviceInts, expectValues } from '../../support/compare.js';

const coordinates = [1, 1, 0, 0, 1, 1, 0, 1, 0, 0, 1, 1];
const other = [
  [2, 3],
  [5, 7],
];
const sparseOther = () => tf.sparse.fromDense(other);
const valuesOf = (result) => (result instanceof tf.SparseTensor ? result.toDense() : result).data();

describe.each([
  ['bool', [1, 1, 1, 1, 1, 0], (a, b) => a | b, (list) => list],
  ['uint8', [200, 255, 100, 9, 3, 1], (a, b) => (a + b) % 256, (list) => deviceInts(list).reshape([-1, 2])],
])('%s', (dtype, stored, join, indices) => {
  const cells = [0, 0, 0, 0];
  for (const [i, value] of stored.entries()) {
    const cell = 2 * coordinates[2 * i] + coordinates[2 * i + 1];
    cells[cell] = join(cells[cell], value);
  }
  const make = () => tf.sparseTensor(indices(coordinates), tf.tensor(stored, null, dtype), [2, 2]);

  test.each([
    ['toDense', (s) => s, (d) => d],
    ['toDense with a wider default', (s) => s.toDense(-0.5), (d) => tf.where(d.equal(0), -0.5, d)],
    ['coalesce', (s) => s.coalesce(), (d) => d],
    ['sum', (s) => s.sum()],
    ['sum along an axis', (s) => s.sum(0)],
    ['mean', (s) => s.mean(1)],
    ['add', (s) => s.add(other)],
    ['sub', (s) => s.sub(0.5)],
    ['mul', (s) => s.mul(other)],
    ['mul by infinity', (s) => s.mul([1, Infinity])],
    ['div', (s) => s.div([2, 0])],
    ['matMul', (s) => s.matMul(other)],
    ['matMul with infinity', (s) => s.matMul([1, Infinity])],
    ['matMul on the right', (s) => tf.sparse.matMul(other, s), (d) => tf.matMul(other, d)],
    ['addSparse', (s) => s.addSparse(s), (d) => d.add(d)],
    ['mulSparse', (s) => s.mulSparse(s), (d) => d.mul(d)],
    ['matMulSparse', (s) => s.matMulSparse(s), (d) => d.matMul(d)],
    ['concat', async (s) => tf.sparse.concat([s, await sparseOther()]), (d) => tf.concat([d, other])],
  ])('%s', async (_, onSparse, onDense = onSparse) => {
    const expected = await onDense(tf.tensor(cells, [2, 2], dtype)).data();
    expectValues(await valuesOf(await onSparse(make())), expected, { rtol: 1e-6 });
  });

  test('describe', async () => {
    const { mean, max } = await tf.describe(make());
    expectValues([mean, max], [cells.reduce((a, b) => a + b) / 4, Math.max(...cells)], { rtol: 1e-6 });
  });
});
