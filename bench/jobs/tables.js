/** Jobs on the rows and columns of a table. */
import { jaxScatterAdd, numpySoftmax } from '../composed.js';
import { floats, ints } from '../inputs.js';
import { matMulLoop, scatterAddLoop, softmaxLoop, standardizeLoop } from '../loops.js';
import { standardize } from '../standardize.js';

/** Logits to probabilities. */
export const softmax = {
  name: 'softmax of [1499, 1003]',
  inputs: () => [floats([1499, 1003], 1, -4, 4)],
  tolerance: { unit: 1e-6 },
  loop: (x) => softmaxLoop(x, 1003),
  tensorweft: (_, x) => x.softmax(),
  tfjs: (tf, x) => tf.softmax(x),
  jax: ({ nn }, x) => nn.softmax(x),
  numpy: numpySoftmax,
};

/** A tall table of a few features, to mean 0 and variance 1. */
export const scaleColumns = {
  name: 'scale the columns of [150001, 7]',
  inputs: () => [floats([150_001, 7], 1, 5, 9)],
  loop: (x) => standardizeLoop(x, 7),
  ...standardize,
};

const GROUPS = 23;

/** A total for each category. */
export const groupSums = {
  name: 'sums of 1,000,003 values in 23 groups',
  inputs: () => [floats([1_000_003], 1, 0, 1), ints([1_000_003], 2, GROUPS)],
  loop: (x, ids) => scatterAddLoop(ids, x, GROUPS),
  tensorweft: (tf, x, ids) => tf.unsortedSegmentSum(x, ids, GROUPS),
  tfjs: [
    (tf, x, ids) => tf.unsortedSegmentSum(x, ids, GROUPS),
    (tf, x, ids) => tf.bincount(ids, x, GROUPS),
    (tf, x, ids) => tf.scatterND(tf.expandDims(ids, 1), x, [GROUPS]),
  ],
  jax: [
    (jax, x, ids) => jaxScatterAdd(jax, ids, x, GROUPS),
    ({ numpy: np }, x, ids) => np.where(np.equal(np.arange(GROUPS).reshape([-1, 1]), ids), x, 0).sum(1),
  ],
  numpy: (np, x, ids) => np.bincount(ids, x, GROUPS),
};

/** One record through a scaler and a linear classifier. The time is all overhead. */
export const smallRow = {
  name: 'classify one row of 13',
  inputs: () => [
    floats([1, 13], 1),
    floats([13], 2),
    floats([13], 3, 1, 2),
    floats([13, 5], 4),
    floats([5], 5),
  ],
  tolerance: { unit: 1e-3 },
  loop(row, means, deviations, weights, biases) {
    const scaled = new Float32Array(13);
    for (let i = 0; i < 13; i++) scaled[i] = (row[i] - means[i]) / deviations[i];
    const logits = matMulLoop(scaled, weights, 5);
    for (let i = 0; i < 5; i++) logits[i] += biases[i];
    return softmaxLoop(logits, 5);
  },
  tensorweft: (_, row, means, deviations, weights, biases) =>
    row.sub(means).div(deviations).matMul(weights).add(biases).softmax(),
  tfjs: (tf, row, means, deviations, weights, bias) =>
    tf.softmax(tf.fused.matMul({ a: tf.div(tf.sub(row, means), deviations), b: weights, bias })),
  jax: ({ nn, numpy: np }, row, means, deviations, weights, biases) =>
    nn.softmax(np.matmul(row.sub(means).div(deviations), weights).add(biases)),
  numpy: (np, row, means, deviations, weights, biases) =>
    numpySoftmax(np, np.add(np.matmul(np.divide(np.subtract(row, means), deviations), weights), biases)),
};
