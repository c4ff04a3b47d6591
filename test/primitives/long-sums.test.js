/** Every op that accumulates, at millions of terms, against the same loop in float64. */
import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor, expectValues } from '../support/compare.js';
import { randomFloats, randomInts } from '../support/random.js';

const COUNT = 2 ** 21 + 77;
const tenth = Math.fround(0.1);

function running(values, initial, step) {
  const states = new Float64Array(values.length);
  for (let i = 0, y = initial; i < values.length; i++) {
    y = step(y, values[i], i);
    states[i] = y;
  }
  return states;
}

/** Where `values` first fall, or -1. */
const firstFall = (values) => values.findIndex((value, i) => value < values[i - 1]);

describe('scatter sums', () => {
  // Half of the terms go to place 0, and they are all equal, so that their rounding errors would add up.
  const terms = randomFloats(COUNT, 1, 0, 2).map((value, i) => (i % 2 ? value : tenth));

  test.each([3, 5000, 2 ** 25])('into %i places are accurate, and the same on every run', async (size) => {
    const places = randomInts(COUNT, 2, 1, Math.min(size, 5000)).map((place, i) => (i % 2 ? place : 0));
    const sums = new Float64Array(Math.min(size, 5000));
    for (let i = 0; i < COUNT; i++) sums[places[i]] += terms[i];
    const run = () =>
      tf.tidy(() => tf.unsortedSegmentSum(terms, tf.tensor(places), size).slice(0, sums.length));
    using first = run();
    using second = run();
    await expectTensor(first, { values: sums }, { rtol: 2e-7 });
    expectValues(await second.data(), await first.data());
  });

  test.each([
    ['scatterND', (ids, x) => tf.scatterND(ids, x, [1])],
    ['bincount', (ids, x) => tf.bincount(ids, x, 1)],
    ['with', (ids, x) => tf.zeros([1]).with([ids], x, { op: 'add' })],
    ['toDense', (ids, x) => tf.sparseTensor(ids.expandDims(1), x, [1]).toDense()],
    ['the gradient of gather', (ids, x) => tf.grad((w) => w.gather(ids))([0], x)],
    ['a sparse sum', (ids, x) => tf.ragged.fromRowSplits(x, [0, ids.size]).sum()],
    ['dot', (_, x) => x.dot(tf.onesLike(x))],
  ])('%s', (_, add) => {
    const count = 2 ** 20 + 3;
    return expectTensor(
      add(tf.zeros([count], 'int32'), tf.fill([count], tenth)),
      { values: [count * tenth] },
      { rtol: 5e-6 },
    );
  });

  test('terms that cancel leave the small ones', () => {
    const values = Float32Array.from({ length: 3000 }, (_, i) => [4096, 2 ** -10, -4096][i % 3]);
    return expectTensor(tf.bincount(new Int32Array(3000), values, 1), { values: [1000 * 2 ** -10] });
  });
});

test('a running sum is accurate, rises with each positive term, and stays with each zero', async () => {
  const terms = randomFloats(COUNT, 3, -1, 1).map((value) => (value < 0 ? 0 : tenth));
  const sums = await tf.cumsum(terms).data();
  expectValues(
    sums,
    running(terms, 0, (y, x) => y + x),
    { rtol: 3e-6 },
  );
  expect(sums.findIndex((sum, i) => i > 0 && Math.sign(sum - sums[i - 1]) !== Math.sign(terms[i]))).toBe(-1);
});

test('a logarithmic running sum', async () => {
  const sums = await tf.zeros([COUNT]).cumulativeLogsumexp().data();
  expectValues(
    sums,
    running(sums, 0, (_, __, i) => Math.log(i + 1)),
    { atol: 2e-5 },
  );
});

describe('factors near 1', () => {
  const factors = randomFloats(COUNT, 4, 1, 1 + 1e-6);
  const products = running(factors, 1, (y, x) => y * x);
  const last = { values: [products[COUNT - 1]] };

  test('prod', () => expectTensor(tf.prod(factors), last, { rtol: 1e-6 }));

  test('with', () => {
    const some = factors.subarray(0, 100_000);
    const product = tf.ones([1]).with([new Int32Array(some.length)], some, { op: 'mul' });
    return expectTensor(product, { values: [products[some.length - 1]] }, { rtol: 1e-6 });
  });

  test('cumprod', () => expectTensor(tf.cumprod(factors), { values: products }, { rtol: 3e-6 }));

  test('linearRecurrence', () =>
    expectTensor(
      tf.linearRecurrence(factors, 1),
      { values: running(factors, 0, (y, a) => a * y + 1) },
      { rtol: 2e-5 },
    ));
});

test('a slow average is accurate, and stays in the range of its data', async () => {
  const [values, alpha] = [randomFloats(COUNT, 5, 99, 100), 1e-6];
  values.fill(100, 0, COUNT / 2);
  const averages = await tf.ewma(values, alpha).data();
  expectValues(
    averages,
    running(values, 100, (y, x) => y + alpha * (x - y)),
    { rtol: 1e-5 },
  );
  expect(averages.findIndex((y) => !(y >= 99 && y <= 100))).toBe(-1);
  expect(firstFall(averages.subarray(0, COUNT / 2))).toBe(-1);
});

test('an average forgets a spike, keeps a NaN, and takes any tensor of weights', async () => {
  const values = randomFloats(5000, 6);
  values.set([1e30], 1000);
  values.set([Number.NaN], 4000);
  const weights = randomFloats(5000, 7, 0, 1).map((value, i) => (i % 700 ? value : (i % 3) * 0.75));
  const expected = running(values, 0, (y, x, i) => (i ? (1 - weights[i]) * y + weights[i] * x : x));
  await expectTensor(tf.ewma(values, weights), { values: expected }, { rtol: 1e-4, atol: 1e-5 });
});

describe('gradients at the extremes', () => {
  test('of a slow average', () => {
    const [count, alpha] = [2 ** 19, 1e-6];
    const first = tf
      .grad((x) => x.ewma(alpha).at(-1))(tf.ones([count]))
      .at(0);
    return expectTensor(first, { values: [(1 - alpha) ** (count - 1)] }, { rtol: 1e-4 });
  });

  test('of a logarithmic running sum', () =>
    expectTensor(
      tf.grad((x) => x.cumulativeLogsumexp().at(-1))([-1e9, -1e9, -Infinity, -1e9, -1e9]),
      { values: [0.25, 0.25, 0, 0.25, 0.25] },
      { rtol: 1e-6 },
    ));

  test('of a product', () =>
    expectTensor(
      tf.grad((x) => x.prod(1))([
        [1e30, 1e30, 1e-30, 1e-30],
        [1e-30, 1e-30, 0, 1e30],
      ]),
      { values: [1e-30, 1e-30, 1e30, 1e30, 0, 0, 1e-30, 0] },
      { rtol: 1e-6 },
    ));

  test('of atan2', async () => {
    const [rise, run] = [
      [3e30, 3e-30, Infinity],
      [4e30, 4e-30, 1],
    ];
    const [byRise, byRun] = tf.grads((a, b) => a.atan2(b))([rise, run]);
    await expectTensor(byRise, { values: [1.6e-31, 1.6e29, 0] }, { rtol: 1e-6 });
    await expectTensor(byRun, { values: [-1.2e-31, -1.2e29, 0] }, { rtol: 1e-6 });
  });
});
