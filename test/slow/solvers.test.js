/** The solvers at sizes that take seconds. */
import * as tf from 'tensorweft';
import { beforeAll, describe, expect, test } from 'vitest';
import { cgLoop, fromRows, general, inverseLoop, laplacian } from '../../bench/solver-loops.js';
import { expectValues } from '../support/compare.js';
import { skipClearingWorkgroups } from '../support/dawn.js';
import { requestPlainDevice } from '../support/device.js';
import { randomFloats } from '../support/random.js';
import { testResiduals } from '../support/residuals.js';

describe('on the CPU', () => {
  beforeAll(() => tf.setBackend('cpu'));
  testResiduals((side) => side === 1024);
});

describe.each(['software', 'hardware'])('under the %s profile', (tuning) => {
  beforeAll(async () => {
    await skipClearingWorkgroups();
    await tf.ready({ device: await requestPlainDevice(), tuning });
  });

  // On a heavy diagonal, small terms are lost most easily.
  if (tuning === 'software') {
    testResiduals(
      (side, routine, kind) => side === 1024 && kind === 'dominant' && /^(solve|cholesky)$/.test(routine),
    );

    test('a batch whose scratch space is too large is taken in parts', async () => {
      const { shape, values } = general(60000, 5);
      expectValues(await tf.linalg.inv(tf.tensor(values, shape)).data(), inverseLoop(5, values), {
        atol: 1e-6,
      });
      const singular = tf.tensor(values.fill(0, 25 * 59990), shape);
      await expect(tf.linalg.inv(singular).data()).rejects.toThrow('the matrix at [59990] is singular');
    });
  }

  test('a panel may have more blocks than a workgroup has threads', async () => {
    const a = randomFloats(1100 * 6, 1);
    const { p, l, u } = tf.linalg.lu(tf.tensor(a, [1100, 6]));
    const [order, lower, upper] = await Promise.all([p, l, u].map((x) => x.data()));
    const entryAt = (_, at) => {
      const first = 1100 * Math.floor(at / 6);
      const row = order.indexOf(1, first) - first;
      return [0, 1, 2, 3, 4, 5].reduce((sum, k) => sum + lower[6 * row + k] * upper[6 * k + (at % 6)], 0);
    };
    expectValues(a.map(entryAt), a, { atol: 1e-6 });
    expect(lower.every((value) => Math.abs(value) <= 1)).toBe(true);
  });

  test('conjugate gradients may have more rows than threads', async () => {
    const grid = laplacian(191);
    const a = fromRows(tf, ...grid.map(({ values }) => tf.tensor(values)));
    const b = randomFloats(191 * 191, 2);
    const { x } = await tf.sparse.cg(a, b, { maxIterations: 3 });
    expectValues(await x.data(), cgLoop(...grid.map(({ values }) => values), b, 3), { atol: 1e-5 });
  });
});
