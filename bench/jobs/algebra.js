/** Jobs made of matrix products. */
import { jaxStep, stepTidily } from '../composed.js';
import { floats } from '../inputs.js';
import { matMulLoop } from '../loops.js';

/** The matrix of a regression's normal equations. */
export const gram = {
  name: 'XᵀX of [40009, 24]',
  inputs: () => [floats([40_009, 24], 1, 0, 1)],
  loop(x) {
    const sums = new Float64Array(24 * 24);
    for (let row = 0; row < x.length; row += 24) {
      for (let i = 0; i < 24; i++) {
        const factor = x[row + i];
        for (let j = i; j < 24; j++) sums[i * 24 + j] += factor * x[row + j];
      }
    }
    for (let i = 0; i < 24; i++) for (let j = 0; j < i; j++) sums[i * 24 + j] = sums[j * 24 + i];
    return Float32Array.from(sums);
  },
  tensorweft: (_, x) => x.T.matMul(x),
  // On Wasm, only a product with no transposed operand takes the fast kernel.
  tfjs: [(tf, x) => tf.matMul(x, x, true), (tf, x) => tf.matMul(tf.transpose(x), x)],
  jax: ({ numpy: np }, x) => np.matmul(x.ref.transpose(), x),
  numpy: [
    (np, x) => np.matmul(np.transpose(x), x),
    (np, x) => np.matmul(np.ascontiguousarray(np.transpose(x)), x),
  ],
};

/** A product whose sides fit no tile. */
export const product = {
  name: '[487, 521] × [521, 499]',
  inputs: () => [floats([487, 521], 1), floats([521, 499], 2)],
  loop: (a, b) => matMulLoop(a, b, 499),
  tensorweft: (_, a, b) => a.matMul(b),
  tfjs: (tf, a, b) => tf.matMul(a, b),
  jax: ({ numpy: np }, a, b) => np.matmul(a, b),
  numpy: (np, a, b) => np.matmul(a, b),
};

const [SAMPLES, FEATURES, STEPS] = [1511, 11, 40];
/** The learning rate, over the count that makes the gradient a mean. */
const RATE = 0.1 / SAMPLES;

const jaxDescend = ({ numpy: np }, weights, x, y) =>
  weights.ref.sub(np.matmul(x.ref.transpose(), np.matmul(x, weights).sub(y)).mul(RATE));

/** Least squares by gradient descent, with the gradient written out: many small ops, each waiting for the last. */
export const descent = {
  name: '40 steps of descent on [1511, 11]',
  inputs: () => [floats([SAMPLES, FEATURES], 1), floats([SAMPLES, 1], 2), floats([FEATURES, 1], 3)],
  tolerance: { unit: 0.01 },
  loop(x, y, start) {
    const weights = start.slice();
    const gradient = new Float64Array(FEATURES);
    for (let step = 0; step < STEPS; step++) {
      gradient.fill(0);
      for (let row = 0, at = 0; row < SAMPLES; row++, at += FEATURES) {
        let error = -y[row];
        for (let j = 0; j < FEATURES; j++) error += x[at + j] * weights[j];
        for (let j = 0; j < FEATURES; j++) gradient[j] += x[at + j] * error;
      }
      for (let j = 0; j < FEATURES; j++) weights[j] -= RATE * gradient[j];
    }
    return weights;
  },
  tensorweft: (tf, x, y, start) =>
    stepTidily(tf, start, STEPS, (weights) => weights.sub(x.T.matMul(x.matMul(weights).sub(y)).mul(RATE))),
  tfjs(tf, x, y, start) {
    const transposed = tf.transpose(x);
    return stepTidily(tf, start, STEPS, (weights) =>
      tf.sub(weights, tf.mul(tf.matMul(transposed, tf.sub(tf.matMul(x, weights), y)), RATE)),
    );
  },
  jax(jax, x, y, start) {
    let weights = start;
    for (let step = 0; step < STEPS; step++) weights = jaxStep(jax, jaxDescend)(weights, x.ref, y.ref);
    x.dispose();
    y.dispose();
    return weights;
  },
  numpy(np, x, y, start) {
    const transposed = np.ascontiguousarray(np.transpose(x));
    return stepTidily(np, start, STEPS, (weights) =>
      np.subtract(weights, np.multiply(np.matmul(transposed, np.subtract(np.matmul(x, weights), y)), RATE)),
    );
  },
};
