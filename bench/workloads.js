/**
 * The jobs that the benchmark times. Each has seeded inputs (`times` as large, for the check of scaling), the answer from a plain loop, and the job as each
 * library's manual would write it. A library may have several ways, of which its fastest counts.
 */
import { floats, ints } from './inputs.js';

const tabulate = (size, at) => new Float64Array(size).map((_, i) => at(i));

function scanDown(size, columns, initial, step) {
  const out = new Float64Array(size);
  for (let i = 0; i < size; i++) out[i] = step(i < columns ? initial : out[i - columns], i);
  return out;
}

function chain(x, times, step) {
  let y = x;
  for (let i = 0; i < times; i++) y = step(y);
  return y;
}

const SIDE = 16384;

/** Sparse × dense, with entries in no order. With a `skew` above 1 the rows follow a power law. */
const sparseTimesDense = (name, skew) => ({
  name,
  inputs(times) {
    const [count, side] = [2 ** 18 * times, SIDE * times];
    const rows = Int32Array.from(floats([count], 1, 0, 0.9999).values, (value) => side * value ** skew);
    return [
      { shape: [count], values: rows },
      ints([count], 2, side),
      floats([count], 3),
      floats([side, 8], 4),
    ];
  },
  expected(rows, columns, values, dense) {
    const out = new Float64Array(dense.length);
    for (let i = 0; i < 8 * values.length; i++)
      out[rows[i >> 3] * 8 + (i & 7)] += values[i >> 3] * dense[columns[i >> 3] * 8 + (i & 7)];
    return out;
  },
  // The matrix is made once, like any input. Its first product sorts it, and that order is kept.
  setUp: (tf, rows, columns, values, dense) => [
    tf.sparseTensor(tf.stack([rows, columns], 1), values, [dense.shape[0], dense.shape[0]]),
    dense,
  ],
  tensorweft: (_, matrix, dense) => matrix.matMul(dense),
  tfjs: (tf, rows, columns, values, dense) =>
    tf.scatterND(
      tf.expandDims(rows, 1),
      tf.mul(tf.gather(dense, columns), tf.expandDims(values, 1)),
      dense.shape,
    ),
  jax({ numpy: np, grad }, rows, columns, values, dense) {
    const products = np.take(dense, columns, 0).mul(values.reshape([-1, 1]));
    return grad((x) => np.take(x, rows, 0).mul(products).sum())(np.zeros([SIDE, 8]));
  },
});

export const workloads = [
  {
    name: '[2048, 1024] minus a column',
    inputs: (times) => [floats([2048 * times, 1024], 1), floats([2048 * times, 1], 2)],
    expected: (x, column) => tabulate(x.length, (i) => x[i] - column[i >> 10]),
    tensorweft: (_, x, column) => x.sub(column),
    tfjs: (tf, x, column) => tf.sub(x, column),
    jax: (_, x, column) => x.sub(column),
  },
  {
    name: 'six broadcast ops on [2048, 1024]',
    inputs: (times) => [
      floats([2048 * times, 1024], 1),
      floats([2048 * times, 1], 2),
      floats([1024], 3, 1, 2),
    ],
    expected: (x, column, row) =>
      tabulate(
        x.length,
        (i) =>
          Math.max(((x[i] - column[i >> 10]) / row[i & 1023]) * 0.5 + row[i & 1023], 1) * column[i >> 10],
      ),
    tensorweft: (_, x, column, row) => x.sub(column).div(row).mul(0.5).add(row).maximum(1).mul(column),
    tfjs: (tf, x, column, row) =>
      tf.mul(tf.maximum(tf.add(tf.mul(tf.div(tf.sub(x, column), row), 0.5), row), 1), column),
    jax: ({ numpy: np }, x, column, row) =>
      np.maximum(x.sub(column.ref).div(row.ref).mul(0.5).add(row), 1).mul(column),
  },
  {
    name: 'standardize the columns of [131072, 16]',
    inputs: (times) => [floats([131072 * times, 16], 1, 5, 9)],
    expected(x) {
      const average = (at) =>
        tabulate(
          16,
          (column) =>
            tabulate(x.length / 16, (row) => at(row * 16 + column)).reduce((a, b) => a + b) / (x.length / 16),
        );
      const mean = average((i) => x[i]);
      const variance = average((i) => (x[i] - mean[i & 15]) ** 2);
      return tabulate(x.length, (i) => (x[i] - mean[i & 15]) / Math.sqrt(variance[i & 15]));
    },
    tensorweft(_, x) {
      const { mean, variance } = x.moments(0);
      return x.sub(mean).div(variance.sqrt());
    },
    tfjs(tf, x) {
      const { mean, variance } = tf.moments(x, 0);
      return tf.div(tf.sub(x, mean), tf.sqrt(variance));
    },
    jax({ numpy: np }, x) {
      const centred = x.ref.sub(x.mean(0));
      return centred.ref.div(np.sqrt(np.square(centred).mean(0)));
    },
  },
  {
    name: 'sum of 4M',
    inputs: (times) => [floats([2 ** 22 * times], 1, 0, 1)],
    expected: (x) => [x.reduce((a, b) => a + b)],
    tensorweft: (_, x) => x.sum(),
    tfjs: (tf, x) => tf.sum(x),
    jax: (_, x) => x.sum(),
  },
  {
    name: 'gather 32,768 rows of [50000, 64]',
    inputs: (times) => [floats([50000 * times, 64], 1), ints([32768 * times], 2, 50000 * times)],
    expected: (x, rows) => tabulate(rows.length * 64, (i) => x[rows[i >> 6] * 64 + (i & 63)]),
    tensorweft: (_, x, rows) => x.gather(rows),
    tfjs: (tf, x, rows) => tf.gather(x, rows),
    jax: ({ numpy: np }, x, rows) => np.take(x, rows, 0),
  },
  {
    name: 'gatherND, 1M pairs from [1024, 1024]',
    inputs: (times) => [floats([1024, 1024], 1), ints([2 ** 20 * times, 2], 2, 1024)],
    expected: (x, pairs) => tabulate(pairs.length / 2, (i) => x[pairs[2 * i] * 1024 + pairs[2 * i + 1]]),
    tensorweft: (_, x, pairs) => x.gatherND(pairs),
    tfjs: (tf, x, pairs) => tf.gatherND(x, pairs),
    jax: (_, x, pairs) => x.slice(pairs.ref.slice([], 0), pairs.slice([], 1)),
  },
  {
    name: 'scatter-add 262,144 values into 4,096',
    inputs: (times) => [ints([2 ** 18 * times, 1], 1, 4096), floats([2 ** 18 * times], 2, 0, 1)],
    expected(slots, values) {
      const out = new Float64Array(4096);
      for (let i = 0; i < values.length; i++) out[slots[i]] += values[i];
      return out;
    },
    tensorweft: (tf, slots, values) => tf.scatterND(slots, values, [4096]),
    tfjs: (tf, slots, values) => tf.scatterND(slots, values, [4096]),
    // jax-js has scatter only as the gradient of a gather.
    jax: ({ numpy: np, grad }, slots, values) =>
      grad((x) =>
        np
          .take(x, slots.reshape([-1]), 0)
          .mul(values)
          .sum(),
      )(np.zeros([4096])),
  },
  {
    name: 'cumsum of 1M',
    inputs: (times) => [floats([2 ** 20 * times], 1, 0, 1)],
    expected: (x) => scanDown(x.length, 1, 0, (y, i) => y + x[i]),
    tensorweft: (_, x) => x.cumsum(),
    tfjs: (tf, x) => tf.cumsum(x),
    jax: ({ numpy: np }, x) => np.cumsum(x, 0),
  },
  {
    name: 'cumprod down [1024, 512]',
    inputs: (times) => [floats([1024 * times, 512], 1, 0.99, 1.01)],
    expected: (x) => scanDown(x.length, 512, 1, (y, i) => y * x[i]),
    tensorweft: (_, x) => x.cumprod(0),
    tfjs: (tf, x) => tf.cumprod(x, 0),
    jax: ({ numpy: np }, x) => np.cumprod(x, 0),
  },
  {
    name: 'recurrence down [1024, 512]',
    inputs: (times) => [floats([1024 * times, 512], 1, 0, 1), floats([1024 * times, 512], 2)],
    expected: (a, b) => scanDown(a.length, 512, 0, (y, i) => a[i] * y + b[i]),
    tensorweft: (tf, a, b) => tf.linearRecurrence(a, b),
    // Neither peer has a recurrence. A user writes a loop over the rows, or a scan by doubling.
    tfjs: [
      (tf, a, b) => {
        const [factors, inputs] = [tf.unstack(a), tf.unstack(b)];
        let y = tf.zeros([512]);
        return tf.stack(factors.map((factor, t) => (y = tf.add(tf.mul(factor, y), inputs[t]))));
      },
      (tf, factors, inputs) => {
        let [a, b] = [factors, inputs];
        for (let gap = 1; gap < 1024; gap *= 2) {
          const earlier = (x) =>
            tf.pad(tf.slice(x, 0, 1024 - gap), [
              [gap, 0],
              [0, 0],
            ]);
          [a, b] = [tf.mul(a, earlier(a)), tf.add(tf.mul(a, earlier(b)), b)];
        }
        return b;
      },
    ],
    jax({ numpy: np }, factors, inputs) {
      let [a, b] = [factors, inputs];
      for (let gap = 1; gap < 1024; gap *= 2) {
        const earlier = (x) =>
          np.pad(x.slice([0, 1024 - gap]), [
            [gap, 0],
            [0, 0],
          ]);
        b = a.ref.mul(earlier(b.ref)).add(b);
        a = a.ref.mul(earlier(a));
      }
      a.dispose();
      return b;
    },
  },
  {
    name: 'sort 262,144 floats',
    inputs: (times) => [floats([2 ** 18 * times], 1)],
    expected: (x) => x.slice().sort(),
    tensorweft: (_, x) => x.sort(),
    tfjs: (tf, x) => tf.reverse(tf.topk(x, x.size).values),
    jax: ({ numpy: np }, x) => np.sort(x),
  },
  {
    name: 'booleanMask of 1M',
    inputs: (times) => [floats([2 ** 20 * times], 1)],
    expected: (x) => x.filter((value) => value > 0),
    async tensorweft(_, x) {
      const mask = x.greater(0);
      return x.booleanMask(mask).finally(() => mask.dispose());
    },
    async tfjs(tf, x) {
      const mask = tf.greater(x, 0);
      return tf.booleanMaskAsync(x, mask).finally(() => mask.dispose());
    },
  },
  sparseTimesDense('sparse × dense', 1),
  { ...sparseTimesDense('the same, rows by a power law', 8), isExtra: true },
  {
    name: 'matMul 384 × 384',
    inputs: (times) => [floats([384 * times, 384], 1), floats([384, 384], 2)],
    expected(a, b) {
      const out = new Float64Array(a.length);
      for (let i = 0; i < a.length; i++)
        for (let j = 0; j < 384; j++) out[i - (i % 384) + j] += a[i] * b[(i % 384) * 384 + j];
      return out;
    },
    tensorweft: (_, a, b) => a.matMul(b),
    tfjs: (tf, a, b) => tf.matMul(a, b),
    jax: ({ numpy: np }, a, b) => np.matmul(a, b),
  },
  {
    name: '500 ops on 64 values, then a read',
    inputs: (times) => [floats([64 * times], 1)],
    expected: (x) => tabulate(x.length, (i) => chain(x[i], 250, (y) => y * 0.99 + 0.01)),
    tensorweft: (_, x) => chain(x, 250, (y) => y.mul(0.99).add(0.01)),
    tfjs: (tf, x) => chain(x, 250, (y) => tf.add(tf.mul(y, 0.99), 0.01)),
    jax: (_, x) => chain(x, 250, (y) => y.mul(0.99).add(0.01)),
  },
];
