/** The decompositions at sizes that take seconds. */
import * as tf from 'tensorweft';
import { beforeAll, describe, expect, test } from 'vitest';
import { expectValues } from '../support/compare.js';
import { skipClearingWorkgroups } from '../support/dawn.js';
import { expectNearLapack } from '../support/decompositions.js';
import { requestPlainDevice } from '../support/device.js';
import { randomFloats } from '../support/random.js';

const NEAR_LAPACK = '%s of %i × %i has at most ten times the errors of LAPACK';

/** A row-major matrix, or its transpose, times `x`. */
function times(matrix, x, transposed = false) {
  const y = new Float64Array(matrix.length / x.length);
  const columns = (transposed ? y : x).length;
  for (let row = 0, at = 0; at < matrix.length; row++) {
    for (let column = 0; column < columns; column++, at++) {
      if (transposed) y[column] += matrix[at] * x[row];
      else y[row] += matrix[at] * x[column];
    }
  }
  return y;
}

const lengthOf = (x) => Math.sqrt(x.reduce((sum, value) => sum + value * value, 0));
const errorOf = (actual, expected) =>
  lengthOf(actual.map((value, i) => value - expected[i])) / lengthOf(expected);

/** Holds `left · right` to `a`, and the columns of `left` to being orthonormal, on one random vector. */
async function expectFactors(a, left, right, most) {
  const [basis, rest] = [await left.data(), await right.data()];
  const probe = randomFloats(left.shape[1], 9);
  expect(errorOf(times(basis, times(rest, probe)), times(a, probe))).toBeLessThan(most);
  expect(errorOf(times(basis, times(basis, probe), true), probe)).toBeLessThan(most);
  tf.dispose([left, right]);
}

async function expectQr(rows, columns) {
  const a = randomFloats(rows * columns, 1);
  await expectFactors(a, ...tf.tidy(() => tf.linalg.qr(tf.tensor(a, [rows, columns]))), 2e-6);
}

/** The last column repeats the first, and the shortest solution shares their weight. */
async function expectFit(rows) {
  const a = randomFloats(rows * 32, 2, 0, 1);
  for (let at = 0; at < a.length; at += 32) a[at + 31] = a[at];
  const weights = randomFloats(32, 3);
  const x = tf.tidy(() => tf.linalg.lstsq(tf.tensor(a, [rows, 32]), Float32Array.from(times(a, weights))));
  weights[0] = weights[31] = (weights[0] + weights[31]) / 2;
  expectValues(await x.data(), weights, { atol: 1e-5 });
}

describe('on the CPU', () => {
  beforeAll(() => tf.setBackend('cpu'));
  test.each([
    ['qr', 70, 70],
    ['eigh', 70, 70],
    ['eig', 70, 70],
    ['svd', 70, 70],
    ['svd', 19, 37],
    ['svd', 1100, 9],
  ])(NEAR_LAPACK, expectNearLapack);
  test.each([
    [1024, 1024],
    [1e6, 32],
  ])('qr of %i × %i', expectQr);
  test('lstsq of a million dependent rows', () => expectFit(1e6));

  test('eigh and svd of 1,024 × 1,024', async () => {
    const half = tf.tensor(randomFloats(2 ** 20, 1), [1024, 1024]);
    const x = half.add(half.T);
    const [{ values, vectors }, { u, s, vt }] = [tf.linalg.eigh(x), tf.linalg.svd(half)];
    await expectFactors(await x.data(), vectors, vectors.mul(values).T, 2e-7);
    await expectFactors(await half.data(), u, vt.mul(s.expandDims(1)), 2e-7);
  });
});

describe.each(['software', 'hardware'])('under the %s profile', (tuning) => {
  beforeAll(async () => {
    await skipClearingWorkgroups();
    await tf.ready({ device: await requestPlainDevice(), tuning });
  });

  test('the small steps of a long iteration are not lost', async () => {
    const side = tuning === 'hardware' ? 64 : 128;
    const half = tf.tensor(randomFloats(side * side, 4), [side, side]);
    const x = half.add(half.T);
    // The values have the norm of the matrix, and every step that is lost makes theirs smaller.
    for (const values of [tf.linalg.eigh(x).values, tf.linalg.svd(x).s])
      expect(Math.abs(lengthOf(await values.data()) / lengthOf(await x.data()) - 1)).toBeLessThan(2e-7);
  });

  if (tuning === 'hardware') {
    // Three tiles a side, and the largest matrix that one thread takes.
    test.each([
      ['eigh', 70, 70, ['repeated']],
      ['svd', 70, 70, ['graded values']],
      ['svd', 7, 7],
      // Too large for a workgroup's memory.
      ['eig', 70, 70, ['random']],
    ])(NEAR_LAPACK, expectNearLapack);
    return;
  }
  const SLOWEST = ['graded values', 'deficient', 'repeated'];
  test.each([
    ['eigh', 130, 130, SLOWEST],
    ['svd', 130, 130, SLOWEST],
    ['eigh', 7, 7],
    ['eig', 70, 70],
  ])(NEAR_LAPACK, expectNearLapack);
  test('qr of 1,024 × 1,024', () => expectQr(1024, 1024));
  test('lstsq through a tree of three levels', () => expectFit(40_000));
});
