import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor, stored } from '../../support/compare.js';
import { randomFloats, randomInts } from '../../support/random.js';

/** The plain loop down the columns. `step` gets the state, or nothing in the first row, and the flat position. */
function down(rows, columns, step) {
  const out = [];
  for (let i = 0; i < rows * columns; i++) out.push(step(out[i - columns], i));
  return out;
}

describe.each([
  [0, 2],
  [1, 3],
  [64, 1],
  [65, 3],
  [4100, 2],
  [70001, 1],
])('down [%i, %i]', (rows, columns) => {
  const [a, b] = [1, 2].map((seed) => randomInts(rows * columns, seed, -9, 10));
  const [x, y] = [a, b].map((values) => tf.tensor(values, [rows, columns]));

  test('scan runs a function that is not associative', async () => {
    const values = down(rows, columns, (state = 5, i) => Math.max(state + a[i], 0) % 50);
    const step = (state, item) => state.add(item).maximum(0).mod(50);
    await expectTensor(tf.scan(step, x, 5), { dtype: 'int32', values });
    await expectTensor(tf.scan(step, x.T.reverse(1), 5, { axis: -1, reverse: true }).reverse(1).T, {
      values,
    });
  });

  test('associativeScan composes maps that do not commute', async () => {
    const values = down(rows, columns, (state = 0, i) => (Math.imul(state, a[i] | 1) + b[i]) | 0);
    const compose = ([p, q], [r, s]) => [p.mul(r), q.mul(r).add(s)];
    await expectTensor(tf.associativeScan(compose, [x.bitwiseOr(1), y])[1], { dtype: 'int32', values });
  });

  test('cummax and cumulativeLogsumexp', async () => {
    const floats = randomFloats(rows * columns, 3).map((value, i) => value + i / 1e4);
    const z = tf.tensor(floats, [rows, columns]);
    await expectTensor(z.cummax(), {
      values: down(rows, columns, (most = -9, i) => Math.max(most, floats[i])),
    });
    const sums = down(rows, columns, (sum = 0, i) => sum + Math.exp(floats[i]));
    await expectTensor(z.cumulativeLogsumexp(), { values: sums.map(Math.log) }, { rtol: 1e-5, atol: 1e-5 });
  });
});

test('associativeScan in reverse along another axis, with a tuple of mixed dtypes', async () => {
  const x = tf.tensor([Array.from({ length: 100 }, (_, i) => (i % 30 ? Number.NaN : i))]);
  const fill = ([value, seen], [next, has]) => [tf.where(has, next, value), seen.logicalOr(has)];
  const [filled, seen] = tf.associativeScan(fill, [x, x.isFinite()], { axis: 1, reverse: true });
  await expectTensor(filled, {
    values: Array.from({ length: 100 }, (_, i) => (i > 90 ? Number.NaN : 30 * Math.ceil(i / 30))),
  });
  await expectTensor(seen.sum(), { values: [91] });
});

test('the state widens to hold the results, and may be a tuple', async () => {
  await expectTensor(
    tf.scan((y, x) => y.add(x).div(2), new Uint8Array([255, 1]), 0),
    { dtype: 'float32', values: [127.5, 64.25] },
  );
  const [fibonacci] = tf.scan(([a, b]) => [b, a.add(b)], tf.zeros([6]), [tf.scalar(0), tf.scalar(1)]);
  await expectTensor(fibonacci, { values: [1, 1, 2, 3, 5, 8] });
});

test('the function may use more tensors than a kernel has bindings', async () => {
  const terms = await stored(Array.from({ length: 20 }, (_, i) => tf.tensor([i, 1])));
  await expectTensor(
    tf.scan((y, x) => terms.reduce((sum, term) => sum.add(term), y.add(x)), tf.ones([2, 2]), [0, 100]),
    { values: [191, 121, 382, 142] },
  );
});

test('a scan is one kernel, with its input fused', async () => {
  const x = await stored(tf.range(0, 100));
  const { kernels } = await tf.profile(() =>
    tf.scan((y, item) => y.mul(0.5).add(item).tanh(), x.neg(), 0).data(),
  );
  expect(kernels.map(({ name }) => name)).toEqual(['loop']);
});

test.each([
  [(y, x) => y.add(x.sum()), /^sum: scan cannot trace this op/],
  [(y, x) => y.add(x.reverse()), /^reverse: scan cannot trace.*mixes elements/],
  [(y) => y.add(tf.ones([2, 3])), /^add: scan cannot trace.*shape \[3\].*\[2, 3\]/],
  [(y) => (y.dataSync()[0] > 0 ? y : y.neg()), /^dataSync: .*no values/],
  [() => undefined, /^scan: the function must return a tensor, got undefined/],
  [async (y) => y, /^scan: .*await/],
])('refuses %s', (fn, message) => {
  expect(() => tf.scan(fn, tf.ones([4, 3]), 0)).toThrow(message);
  expect(tf.ones([2]).sum().shape).toEqual([]);
});
