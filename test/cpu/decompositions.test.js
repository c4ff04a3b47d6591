/** How the decompositions are composed, which is the same on every backend. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { testDecompositions } from '../support/decompositions.js';
import { randomFloats } from '../support/random.js';

testDecompositions(({ everywhere }) => !everywhere);

test.each([
  [5, 3],
  [3, 5],
])('the full SVD of %i × %i has square, orthogonal factors', async (rows, columns) => {
  const x = tf.tensor(randomFloats(15, 5), [rows, columns]);
  const [{ u, s, vt }, thin] = [tf.linalg.svd(x, { fullMatrices: true }), tf.linalg.svd(x)];
  for (const [factor, side] of [
    [u, rows],
    [vt, columns],
  ])
    await expectTensor(
      factor.matMul(factor.T),
      { shape: [side, side], values: await tf.eye(side).data() },
      { atol: 1e-6 },
    );
  await expectTensor(u.at(':, :3'), { values: await thin.u.data() }, { atol: 1e-6 });
  await expectTensor(u.at(':, :3').mul(s).matMul(vt.at(':3')), { values: await x.data() }, { atol: 2e-6 });
});

test.each([
  ['lstsq', (x) => tf.linalg.lstsq(x, tf.ones([1100]))],
  ['svd', (x) => tf.linalg.svd(x).u],
  ['matrixRank', tf.linalg.matrixRank],
])('%s names a tall matrix that holds a NaN, and not its leaf', async (name, use) => {
  const values = randomFloats(3 * 2200, 1);
  values[2200 + 2000] = Number.NaN;
  await expect(use(tf.tensor(values, [3, 1100, 2])).data()).rejects.toThrow(
    `linalg.${name}: the matrix at [1] did not converge`,
  );
});
