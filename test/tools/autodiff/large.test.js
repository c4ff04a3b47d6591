/** Gradients across the edges of tiles, against plain loops in float64, and what they cost. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor, stored } from '../../support/compare.js';
import { randomFloats, randomInts } from '../../support/random.js';

test('a recurrence of 100,003 steps takes a few kernels and linear memory', async () => {
  const length = 100003;
  const [a, b, dy] = [1, 2, 3].map((seed) => randomFloats(length, seed));
  a[5000] = 0;
  const states = [0];
  for (let t = 0; t < length; t++) states.push(a[t] * states[t] + b[t]);
  const byB = new Float64Array(length);
  for (let t = length - 1; t >= 0; t--) byB[t] = dy[t] + (a[t + 1] ?? 0) * (byB[t + 1] ?? 0);

  const { numBytes } = tf.memory();
  const { result, dispatches, peakBytes } = await tf.profile(() => tf.grads(tf.linearRecurrence)([a, b], dy));
  await expectTensor(result[0], { values: byB.map((total, t) => total * states[t]) }, { atol: 1e-5 });
  await expectTensor(result[1], { values: byB }, { atol: 1e-5 });
  expect(dispatches).toBeLessThanOrEqual(16);
  expect(peakBytes - numBytes).toBeLessThan(10 * 4 * length);
});

test('a long product with one zero has a gradient only there', async () => {
  const x = randomFloats(5001, 4, 0.99, 1.01);
  x[4097] = 0;
  const others = x.reduce((product, value) => product * (value || 1), 1);
  await expectTensor(tf.grad(tf.prod)(x), { values: x.map((value) => (value ? 0 : others)) }, { rtol: 1e-4 });
});

test('sparse × dense gives gradients to the values and the table, and never stores the products', async () => {
  const [rows, inner, columns, nnz] = [301, 100000, 16, 20011];
  // Squaring crowds the first rows.
  const row = randomFloats(nnz, 5).map((value) => Math.floor(value * value * rows));
  const key = randomInts(nnz, 6, 0, 500);
  const [values, table, dy] = [nnz, inner * columns, rows * columns].map((n, i) => randomFloats(n, 7 + i));
  const [byValues, byTable] = [new Float64Array(nnz), new Float64Array(inner * columns)];
  for (let i = 0; i < nnz; i++) {
    for (let j = 0; j < columns; j++) {
      byValues[i] += dy[row[i] * columns + j] * table[key[i] * columns + j];
      byTable[key[i] * columns + j] += dy[row[i] * columns + j] * values[i];
    }
  }
  const indices = Array.from(row, (each, i) => [each, key[i]]);
  const product = (v, t) => tf.sparseTensor(indices, v, [rows, inner]).matMul(t);
  const inputs = [values, await stored(tf.tensor(table, [inner, columns]))];
  const seed = tf.tensor(dy, [rows, columns]);

  const { numBytes } = tf.memory();
  const { result, peakBytes } = await tf.profile(() => tf.grads(product)(inputs, seed));
  await expectTensor(result[0], { values: byValues }, { atol: 1e-5 });
  await expectTensor(result[1], { values: byTable }, { atol: 2e-5 });
  expect(peakBytes - numBytes - table.byteLength).toBeLessThan(4 * nnz * columns);
});

test('the gradient of an elementwise chain is one kernel', async () => {
  const x = await stored(tf.tensor(randomFloats(1000, 10)));
  const { dispatches } = await tf.profile(() => tf.grad((v) => v.mul(3).add(1).square().sum())(x));
  expect(dispatches).toBe(1);
});

test('a gradient holds nothing once it is read', async () => {
  const x = await stored(tf.tensor(randomFloats(1000, 11)));
  const before = tf.memory();
  const gradient = tf.grad(tf.grad((v) => v.cumsum().square().sum()))(x);
  await tf.evaluate(gradient);
  // Tensors that other tests forgot may be collected meanwhile.
  expect(tf.memory().numTensors).toBeLessThanOrEqual(before.numTensors + 1);
  expect(tf.memory().numBytes).toBeLessThanOrEqual(before.numBytes + 4000);
});
