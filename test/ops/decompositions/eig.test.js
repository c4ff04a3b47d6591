/** General eigenproblems: known values, the form of the results, and matrices on which shifts stall. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectValues } from '../../support/compare.js';
import { errorsOfEigenpairs } from '../../support/decompositions.js';
import { randomFloats, randomInts } from '../../support/random.js';
import { upTo } from '../../support/shapes.js';

const { eig, eigvals } = tf.linalg;
const SIDE = 5;
const square = (at) => upTo(SIDE).map((i) => upTo(SIDE).map((j) => +at(i, j)));

/** Complex values as pairs, in the order of their parts. */
const sorted = (parts) =>
  upTo(parts.length / 2)
    .map((i) => [parts[2 * i], parts[2 * i + 1]])
    .sort((a, b) => Math.round(1e3 * (a[0] - b[0])) || a[1] - b[1])
    .flat();

const rootsOfUnity = upTo(SIDE).flatMap((k) =>
  [Math.cos, Math.sin].map((part) => part((2 * Math.PI * k) / SIDE)),
);
/** The companion of (x - 1)(x - 2)(x + 3)(x² + 4). */
const companion = square((i, j) => (i ? i === j + 1 : [0, 3, -6, 28, -24][j]));
const itsRoots = [1, 0, 2, 0, -3, 0, 0, 2, 0, -2];

test.each([
  ['a cycle', square((i, j) => i === (j + 1) % SIDE), rootsOfUnity],
  ['a companion', companion, itsRoots],
  ['the same in units far apart', square((i, j) => companion[i][j] * 100 ** (i - j)), itsRoots],
  ['a triangle', square((i, j) => (i <= j ? i + j : 0)), [0, 0, 2, 0, 4, 0, 6, 0, 8, 0]],
])('the values of %s', async (_, matrix, expected) => {
  for (const values of [eigvals(matrix), eig(matrix).values])
    expectValues(sorted(await values.data()), sorted(expected), { atol: 1e-5 });
});

test('real values have real vectors, pairs are conjugate, and each largest element is positive', async () => {
  const { values, vectors } = eig(tf.tensor(randomFloats(20 * SIDE ** 2, 1), [20, SIDE, SIDE]));
  const columns = vectors.transpose([0, 2, 1]).reshape([-1, SIDE]);
  const [heights, reals, imaginaries] = await Promise.all(
    [values.imag().flatten(), columns.real(), columns.imag()].map((x) => x.array()),
  );
  expect(new Set(heights.map(Math.sign).map(String))).toEqual(new Set(['-1', '0', '1']));
  for (const [k, height] of heights.entries()) {
    const sizes = reals[k].map((part, i) => Math.hypot(part, imaginaries[k][i]));
    const leader = sizes.indexOf(Math.max(...sizes));
    expect(reals[k][leader]).toBe(sizes[leader]);
    if (height === 0) expect(Math.hypot(...imaginaries[k])).toBe(0);
    if (height > 0)
      expect([heights[k + 1], reals[k + 1], imaginaries[k + 1].map((part) => 0 - part)]).toEqual([
        -height,
        reals[k],
        imaginaries[k].map((part) => part + 0),
      ]);
  }
});

test('2,000 sparse matrices of small integers, many of them defective, all converge', async () => {
  const size = SIDE ** 2;
  const entries = Float32Array.from(randomInts(2000 * size, 3, 0, 6), (draw) => [1, -1][draw] ?? 0);
  const results = await Promise.all(
    Object.values(eig(tf.tensor(entries, [2000, SIDE, SIDE]))).map((x) => x.data()),
  );
  const errors = upTo(2000).flatMap((k) =>
    errorsOfEigenpairs(
      entries.subarray(k * size, (k + 1) * size),
      results.map((x) => x.subarray((k * x.length) / 2000)),
    ),
  );
  expect(Math.max(...errors)).toBeLessThan(5e-6);
});

test('shapes and dtypes', async () => {
  const described = (x) => Object.values(eig(x)).map(({ shape, dtype }) => `${shape} ${dtype}`);
  expect(described(tf.zeros([2, 0, 0]))).toEqual(['2,0 complex64', '2,0,0 complex64']);
  expect(described(tf.zeros([0, 3, 3]))).toEqual(['0,3 complex64', '0,3,3 complex64']);
  expect(described(tf.zeros([2, 1, 3, 3], 'float16'))).toEqual(['2,1,3 complex64', '2,1,3,3 complex64']);
  expect([...(await eigvals(tf.tensor([[-7]], null, 'int32')).data())]).toEqual([-7, 0]);
  expect(() => eig(tf.zeros([2, 3]))).toThrow('linalg.eig: the matrices must be square, got shape [2, 3]');
  expect(() => eig(tf.zeros([2, 2], 'complex64'))).toThrow('linalg.eig: the matrices must be real');
  const doubles = tf.tensor(companion, null, 'float64');
  if (tf.getBackend() !== 'cpu') expect(() => eig(doubles)).toThrow(/^linalg.eig: WebGPU cannot .* float64/);
  else expectValues(sorted(await eig(doubles).values.data()), sorted(itsRoots), { atol: 1e-12 });
});

test.runIf(tf.getBackend() === 'cpu')('a float64 value too large for complex64 makes no NaN', async () => {
  const values = eigvals(tf.tensor([1e60, 0, 0, 0], [2, 2], 'float64'));
  expect([...(await values.data())]).toEqual([Infinity, 0, 0, 0]);
});
