/** The solvers against NumPy and SciPy. Larger matrices are in test/primitives/elimination.test.js. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import fixture from '../../fixtures/solvers.json';
import { expectTensor, expectValues } from '../../support/compare.js';
import { testFixture } from '../../support/fixtures.js';

const { cholesky, det, inv, lu, slogdet, solve, solveTriangular } = tf.linalg;

testFixture(fixture, { rtol: 1e-5, atol: 2e-6 });

test('a determinant does not overflow or vanish on the way', async () => {
  const a = tf.tensor(
    [
      [1e30, 1e30, -1e-30, 1e-30],
      [1e30, 1e30, 1e30, -1],
      [1e-30, 1e-30, 1e-30, 1],
    ].map((diagonal) => diagonal.map((value, i) => diagonal.map((_, j) => (i === j ? value : 0)))),
  );
  await expectTensor(det(a), { values: [-1, -Infinity, 0] }, { rtol: 1e-6 });
  const { sign, logAbsDet } = slogdet(a);
  await expectTensor(sign, { values: [-1, -1, 1] });
  await expectTensor(logAbsDet, { values: [0, 90 * Math.LN10, -90 * Math.LN10] }, { rtol: 1e-6, atol: 1e-6 });
});

test('a matrix with no entries has factors', async () => {
  const { p, l, u } = lu(tf.zeros([2, 0]));
  expect([await p.array(), l.shape, u.shape]).toEqual([await tf.eye(2).array(), [2, 0], [0, 0]]);
});

test('float16 is computed in float32, and rounded once', async () => {
  const a = tf.tensor([3, 1, 1, 2], [2, 2], 'float16');
  await expectTensor(inv(a), {
    dtype: 'float16',
    values: [1638 / 4096, -1638 / 8192, -1638 / 8192, 1229 / 2048],
  });
  expect([solve(a, [1, 2]), det(a), slogdet(a).sign, lu(a).u, cholesky(a)].map(({ dtype }) => dtype)).toEqual(
    Array(5).fill('float16'),
  );
});

test('a fault spoils only the reads that use it', async () => {
  const singular = tf.ones([2, 2]);
  const [bad, good] = [inv(singular).add(1), det(singular)];
  await expect(tf.evaluate([bad, good])).rejects.toThrow('linalg.inv: the matrix is singular');
  expect(await good.item()).toBe(0);
});

test('float64 keeps its digits on the CPU, and is refused on WebGPU', async () => {
  // Pascal's matrix is L · Lᵀ for the triangle of binomials, so its determinant is 1. Float32 gets no digit of this right.
  const choose = (n, k) => (k > n ? 0 : k ? (choose(n - 1, k - 1) * n) / k : 1);
  const table = (entry) =>
    Array.from({ length: 10 }, (_, i) => Array.from({ length: 10 }, (_, j) => entry(i, j)));
  const [pascal, binomials] = [table((i, j) => choose(i + j, j)), table(choose)];
  const a = tf.tensor(pascal, null, 'float64');
  if (tf.getBackend() !== 'cpu')
    return expect(() => inv(a)).toThrow(
      /^linalg.inv: WebGPU cannot .* float64. Use x.cast\('float32'\), or the CPU/,
    );
  const sums = (rows) => rows.map((row) => row.reduce((sum, value) => sum + value / 3, 0));
  expectValues(await solve(a, sums(pascal)).data(), Array(10).fill(1 / 3), { atol: 1e-7 });
  expectValues(await cholesky(a).data(), binomials.flat());
  const solved = solveTriangular(cholesky(a), sums(binomials), { lower: true });
  expectValues(await solved.data(), Array(10).fill(1 / 3), { atol: 1e-11 });
  expectValues(await a.matMul(inv(a)).data(), table((i, j) => +(i === j)).flat(), { atol: 1e-6 });
  const { p, l, u } = lu(a);
  expectValues(await p.matMul(l).matMul(u).data(), pascal.flat(), { atol: 1e-10 });
  expectValues(await det(a).data(), [1], { atol: 1e-7 });
  expectValues(await slogdet(a.mul(1e300)).logAbsDet.data(), [3000 * Math.LN10], { atol: 1e-6 });
  const spread = tf.diag(tf.tensor([1e300, 1e300, 1e-310, -1e-300], null, 'float64'));
  expectValues(await det(spread).data(), [-1e-10], { rtol: 1e-12 });
});
