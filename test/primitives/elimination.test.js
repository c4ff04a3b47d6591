/** Each schedule of an elimination, at sizes that cross the edges of its blocks, panels and tiles. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectValues, stored } from '../support/compare.js';
import { randomFloats } from '../support/random.js';
import { testResiduals } from '../support/residuals.js';

const { cholesky, det, inv, lu, slogdet, solve, solveTriangular } = tf.linalg;

/** Matrices `[count, rows, columns]` on the host. `entry` gets a random value, the row, the column and the matrix. */
function matrices(shape, entry = (value) => value) {
  const [count, rows, columns] = shape;
  const values = randomFloats(count * rows * columns, columns).map((value, at) =>
    entry(value, Math.floor(at / columns) % rows, at % columns, Math.floor(at / columns / rows)),
  );
  return { shape, values };
}

const upload = ({ shape, values }) => tf.tensor(values, shape);
const download = async (x) => ({ shape: x.shape, values: await x.data() });
const entryOf = (x, i, j, matrix) => x.values[(matrix * x.shape[1] + i) * x.shape[2] + j];
const changed = (x, entry) =>
  matrices(x.shape, (_, i, j, matrix) => entry(entryOf(x, i, j, matrix), i, j, matrix));

const product = (a, b) =>
  matrices([a.shape[0], a.shape[1], b.shape[2]], (_, i, j, matrix) => {
    let sum = 0;
    for (let k = 0; k < b.shape[1]; k++) sum += entryOf(a, i, k, matrix) * entryOf(b, k, j, matrix);
    return sum;
  });

const transposed = (x) => changed(x, (_, i, j, matrix) => entryOf(x, j, i, matrix));
const expectSame = (a, b) => expectValues(a.values, b.values, { atol: 2e-5 });

/** Well conditioned. Row i has its large entry `shift` to the right of the diagonal. */
const dominant = (count, side, shift) =>
  matrices([count, side, side], (value, i, j) => value / side + +(j === (i + shift) % side) * 2);

const SYSTEMS = [
  [1, 1, 1],
  [70, 3, 2],
  [3, 4, 4],
  [19, 5, 1],
  [2, 33, 9],
  [2, 70, 67],
];

test.each(SYSTEMS)('%i systems of side %i with %i right-hand sides', async (count, side, sides) => {
  const [a, b] = [dominant(count, side, 37), matrices([count, side, sides])];
  expectSame(product(a, await download(solve(upload(a), upload(b)))), b);
  expectSame(
    product(a, await download(inv(upload(a)))),
    changed(a, (_, i, j) => +(i === j)),
  );
  for (const lower of [true, false]) {
    const triangle = (other) =>
      changed(dominant(count, side, 0), (value, i, j) => ((lower ? j > i : j < i) ? other : value));
    const x = solveTriangular(upload(triangle(Number.NaN)), upload(b), { lower });
    expectSame(product(triangle(0), await download(x)), b);
  }
});

test.each(SYSTEMS)('%i Cholesky factors and determinants of side %i', async (count, side) => {
  const factor = changed(dominant(count, side, 0), (value, i, j) => (j > i ? 0 : value / 2));
  const a = product(factor, transposed(factor));
  expectSame(
    await download(cholesky(upload(changed(a, (value, i, j) => (j > i ? Number.NaN : value))))),
    factor,
  );
  // To move the first row last takes an exchange with each of the others.
  const rolled = upload(changed(a, (_, i, j, matrix) => entryOf(a, (i + 1) % side, j, matrix)));
  const sizes = Array.from({ length: count }, (_, matrix) =>
    Array.from({ length: side }, (_, i) => entryOf(factor, i, i, matrix) ** 2).reduce((x, y) => x * y),
  );
  const sign = (-1) ** (side - 1);
  expectValues(
    await det(rolled).data(),
    sizes.map((size) => sign * size),
    { rtol: 2e-5 },
  );
  expectValues(await slogdet(rolled).sign.data(), Array(count).fill(sign));
  expectValues(await slogdet(rolled).logAbsDet.data(), sizes.map(Math.log), { atol: 2e-5 });
});

test.each([
  [5, 4, 2],
  [5, 2, 3],
  [3, 6, 41],
  [2, 70, 70],
  [1, 262, 35],
  [1, 35, 131],
])('%i LU factorizations of %i × %i', async (...shape) => {
  const a = matrices(shape);
  const [p, l, u] = await Promise.all(Object.values(lu(upload(a))).map(download));
  expectSame(product(p, product(l, u)), a);
  expectSame(
    p,
    changed(p, (value) => +(value > 0.5)),
  );
  const ones = matrices([shape[0], shape[1], 1], () => 1);
  for (const lines of [p, transposed(p)]) expectSame(product(lines, ones), ones);
  // Each pivot was the largest of its column if no multiplier is above 1.
  expectSame(
    l,
    changed(l, (value, i, j) => (j < i ? Math.max(Math.min(value, 1), -1) : +(i === j))),
  );
  expectSame(
    u,
    changed(u, (value, i, j) => (j < i ? 0 : value)),
  );
});

testResiduals((side) => side < 1024);

test('one matrix solves a batch of right-hand sides', async () => {
  const [a, b] = [dominant(1, 6, 2), matrices([3, 6, 2])];
  const thrice = matrices([3, 6, 6], (_, i, j) => entryOf(a, i, j, 0));
  expectSame(product(thrice, await download(solve(upload(a), upload(b)))), b);
});

test.each([3, 6, 66])(
  'a bad matrix of side %i is named, and NaN only spreads within its own',
  async (side) => {
    const spoilt = (bad, column) => {
      const a = changed(dominant(6, side, 0), (value, _, j, matrix) =>
        j === column && matrix % 2 && matrix > 1 ? bad : value,
      );
      return upload(a).reshape([3, 2, side, side]);
    };
    const [singular, b] = [spoilt(0, side - 2), upload(matrices([1, side, 1]))];
    await expect(inv(singular).data()).rejects.toThrow('linalg.inv: the matrix at [1, 1] is singular');
    await expect(solveTriangular(singular, b).data()).rejects.toThrow('the matrix at [1, 1] is singular');
    await expect(cholesky(spoilt(-1, side - 1)).data()).rejects.toThrow(
      'the matrix at [1, 1] is not positive definite',
    );
    const where = async (x, isSo) => {
      const values = await x.data();
      const size = values.length / 6;
      return [0, 1, 2, 3, 4, 5].filter((i) => values.subarray(i * size, (i + 1) * size).some(isSo));
    };
    expect(await where(det(singular), (value) => Object.is(value, 0))).toEqual([3, 5]);
    for (const f of [inv, det, cholesky])
      expect(await where(f(spoilt(Number.NaN, 1)), Number.isNaN)).toEqual([3, 5]);
  },
);

test.each([4, 32])('two equal rows of %i cancel exactly', async (side) => {
  const a = matrices([5, side, side]);
  const repeating = changed(a, (_, i, j, matrix) => entryOf(a, i === side - 1 ? 1 : i, j, matrix));
  expectValues(await det(upload(repeating)).data(), [0, 0, 0, 0, 0]);
});

test('10,000 matrices of 4 × 4 take one dispatch', async () => {
  const [a, b] = await stored([dominant(10000, 4, 0), matrices([10000, 4, 1])].map(upload));
  const calls = [
    () => solve(a, b),
    () => solveTriangular(a, b),
    ...[inv, det, slogdet, lu, cholesky].map((f) => () => f(a)),
  ];
  for (const call of calls) {
    const { kernels } = await tf.profile(() => tf.evaluate(call()));
    expect(kernels.map(({ dispatches }) => dispatches)).toEqual([1]);
  }
});

test('a blocked elimination takes a few dispatches for each panel, and a new size compiles nothing', async () => {
  await inv(upload(dominant(1, 70, 1))).data();
  const a = await stored(upload(dominant(1, 150, 1)));
  const { dispatches, submits, pipelinesCompiled } = await tf.profile(() => inv(a).data());
  expect(dispatches).toBeLessThanOrEqual(5 * Math.ceil(150 / 32));
  expect(submits).toBeLessThanOrEqual(1);
  expect(pipelinesCompiled).toBe(0);
});
