/** Each schedule of the decompositions, on hard matrices. test/slow has larger ones. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectValues, stored } from '../support/compare.js';
import { expectNearLapack } from '../support/decompositions.js';
import { randomFloats } from '../support/random.js';

test.each([
  ['qr', 4, 4],
  ['qr', 3, 4],
  ['qr', 37, 19],
  ['qr', 19, 37],
  ['qr', 1100, 9],
  ['eigh', 3, 3],
  ['eigh', 20, 20],
  ['eigh', 37, 37, ['random']],
  ['eig', 4, 4],
  ['eig', 18, 18],
  ['svd', 4, 4],
  ['svd', 20, 20],
])('%s of %i × %i has at most ten times the errors of LAPACK', expectNearLapack);

test.each(['qr', 'eigh', 'svd'])('%s of 10,000 matrices of 4 × 4 is one dispatch', async (name) => {
  const x = await stored(tf.tensor(randomFloats(160_000, 1), [10_000, 4, 4]));
  const { dispatches, result } = await tf.profile(() =>
    Promise.all(Object.values(tf.linalg[name](x)).map((part) => part.data())),
  );
  // On the CPU, the copy of each factor that is read counts as one.
  expect(dispatches).toBe(tf.getBackend() === 'cpu' ? 1 + result.length : 1);
  for (const [i, part] of Object.values(tf.linalg[name](x.at(-1))).entries())
    expectValues(result[i].subarray(-part.size), await part.data());
});

test('a tree of QRs has the signs of a plain one', async () => {
  const values = randomFloats(1100 * 9, 2);
  const short = tf.tensor(values.subarray(0, 600 * 9), [600, 9]);
  const [plain, tree] = [short, tf.tensor(values.fill(0, 600 * 9), [1100, 9])].map((x) => tf.linalg.qr(x));
  expectValues(await tree[1].data(), await plain[1].data(), { atol: 2e-5 });
  expectValues((await tree[0].data()).subarray(0, 600 * 9), await plain[0].data(), { atol: 1e-6 });
});

test('another size compiles nothing, and nothing is read back', async () => {
  const run = (rows, columns) =>
    tf.profile(() => tf.linalg.qr(tf.tensor(randomFloats(rows * columns, 3), [rows, columns])));
  await run(37, 19);
  const { pipelinesCompiled, bytesDownloaded } = await run(75, 67);
  expect([pipelinesCompiled, bytesDownloaded]).toEqual([0, 0]);
});

test.each([
  ['eigh', 4, Number.NaN, (x) => tf.linalg.eigh(x).vectors],
  ['eigh', 20, Infinity, (x) => tf.linalg.eigh(x).values],
  ['eigvals', 4, Number.NaN, tf.linalg.eigvals],
  ['eigvals', 18, Infinity, tf.linalg.eigvals],
  ['svd', 4, -Infinity, (x) => tf.linalg.svd(x).u],
  ['svd', 20, Number.NaN, (x) => tf.linalg.svd(x).s],
])(
  '%s of side %i names the first matrix that holds %f, and spoils nothing else',
  async (name, side, value, use) => {
    const values = randomFloats(6 * side * side, 1);
    const sound = use(tf.tensor(values, [2, 3, side, side]));
    for (const matrix of [4, 5]) values[(matrix * side + 2) * side + 1] = value;
    await expect(use(tf.tensor(values, [2, 3, side, side])).data()).rejects.toThrow(
      `linalg.${name}: the matrix at [1, 1] did not converge`,
    );
    expect((await sound.data()).every(Number.isFinite)).toBe(true);
  },
);

test.each([4, 9])('a NaN in a QR of side %i stays in its own matrix', async (side) => {
  const values = randomFloats(2 * side * side, 1);
  values[side] = Number.NaN;
  const [spoilt, sound] = await tf.linalg.qr(tf.tensor(values, [2, side, side]))[1].array();
  expect(spoilt[0].every(Number.isNaN)).toBe(true);
  expect(sound.flat().every(Number.isFinite)).toBe(true);
});

test.each(['eigh', 'svd'])('%s in tiles has the order and the signs of the CPU', async (name) => {
  const values = randomFloats(400, 4);
  // With its input on the host, a synchronous read is computed there.
  const [ours, aside] = [0, 1].map(() => Object.values(tf.linalg[name](tf.tensor(values, [20, 20]))));
  for (const [i, part] of ours.entries())
    expectValues(await part.data(), aside[i].dataSync(), { atol: 1e-4 });
});

test('tiny matrices may be a view of a view', async () => {
  const nested = tf.tensor(randomFloats(12, 1), [3, 4]).add(1).T.reshape([3, 2, 2]);
  const factors = await tf.linalg.qr(nested)[1].data();
  expect(factors).toEqual(await tf.linalg.qr(await nested.array())[1].data());
});
