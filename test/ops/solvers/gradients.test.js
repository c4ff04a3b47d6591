/** The solvers' gradients, against closed forms, and against finite differences in float64. */
import * as tf from 'tensorweft';
import { test } from 'vitest';
import { expectValues } from '../../support/compare.js';
import { randomFloats } from '../../support/random.js';

const { cholesky, det, inv, matrixPower, slogdet, solve, solveTriangular } = tf.linalg;

test('the gradients of det, slogdet, solve and cholesky have their closed forms', async () => {
  const a = tf.tensor([4, 2, 1, 3], [2, 2]);
  const expectGradient = async (f, x, values) =>
    expectValues(await tf.grad(f)(x).data(), values, { atol: 1e-6 });
  await expectGradient(det, a, [3, -1, -2, 4]);
  await expectGradient((x) => slogdet(x).logAbsDet, a, [0.3, -0.1, -0.2, 0.4]);
  await expectGradient((x) => solve(x, [6, 4]), a, [-0.2, -0.2, -0.2, -0.2]);
  // The factor's entries are √a, b / √a and √(c - b² / a). The two entries b share their slope.
  await expectGradient(cholesky, tf.tensor([4, 2, 2, 2], [2, 2]), [0.25, 0, 0, 0.5]);
});

const symmetric = (x) => x.add(x.matrixTranspose());

const functions = {
  solve,
  'solve of a vector': (a, b) => solve(a, b.at('0, :, 0')),
  'solve with one matrix': (a, b) => solve(a.at(1), b),
  'an upper triangle': solveTriangular,
  'a lower triangle': (a, b) => solveTriangular(a, b, { lower: true }),
  inv: (a, b) => inv(a).matMul(b),
  matrixPower: (a, b) => matrixPower(a, -2).matMul(b),
  det: (a, b) => det(a.neg()).mul(b.mean()),
  slogdet(a, b) {
    const { sign, logAbsDet } = slogdet(a.neg());
    return sign.mul(logAbsDet).mul(b.mean());
  },
  cholesky: (a, b) => cholesky(symmetric(a)).matMul(b),
  'a gradient': (a, b) =>
    tf.grad((x) =>
      solve(cholesky(symmetric(x)), b)
        .square()
        .sum()
        .add(det(x).log().sum()),
    )(a),
};

const shapes = [
  [2, 5, 5],
  [2, 5, 2],
];
const point = [
  Float64Array.from(randomFloats(50, 1), (value, i) => value + ((i % 25) % 6 ? 0 : 3)),
  Float64Array.from(randomFloats(20, 2)),
];

/** Compares the slopes along a few random directions. */
async function expectDifferences(f, dtype, step, atol) {
  const operandsAt = (values) => values.map((each, i) => tf.tensor(each, shapes[i], dtype));
  function loss(...operands) {
    const y = f(...operands);
    return y.mul(tf.tensor(randomFloats(y.size, 3), y.shape)).sum();
  }
  for (const [which, gradient] of tf.grads(loss)(operandsAt(point)).entries()) {
    const slopes = await gradient.data();
    for (const seed of [4, 5, 6]) {
      const direction = randomFloats(gradient.size, seed);
      const moved = (by) => point[which].map((value, i) => value + by * direction[i]);
      const lossAt = (by) => loss(...operandsAt(point.with(which, moved(by)))).item();
      const difference = ((await lossAt(step)) - (await lossAt(-step))) / (2 * step);
      expectValues([slopes.reduce((sum, slope, i) => sum + slope * direction[i], 0)], [difference], { atol });
    }
  }
}

// Only the CPU has float64.
const onCpu = test.runIf(tf.getBackend() === 'cpu');

onCpu.each(Object.keys(functions))('the gradient of %s matches finite differences', (name) =>
  expectDifferences(functions[name], 'float64', 1e-6, 1e-6),
);

onCpu('so does that of a complex system', () =>
  expectDifferences((a, b) => solve(tf.complex(a, a.matrixTranspose()), b).imag(), 'float32', 1e-2, 1e-4),
);
