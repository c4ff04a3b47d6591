/**
 * The kernels of the race. Each has seeded inputs (`times` as large, for the check of scaling), a plain `loop` that gives the
 * right answer, and the job as each library's manual would write it. A library may have several ways, of which its fastest
 * counts. A row that `isExtra` is left out of the mean.
 */
import { jaxScatterAdd, sparseProductByScatter } from './composed.js';
import { floats, ints } from './inputs.js';
import { matMulLoop, scatterAddLoop, standardizeLoop } from './loops.js';
import { standardize } from './standardize.js';

function chain(x, times, step) {
  let y = x;
  for (let i = 0; i < times; i++) y = step(y);
  return y;
}

const SIDE = 16384;

const toSparse = (tf, rows, columns, values, { shape: [side] }) =>
  tf.sparseTensor(tf.stack([rows, columns], 1), values, [side, side]);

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
  loop(rows, columns, values, dense) {
    const out = new Float32Array(dense.length);
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      const to = rows[i] * 8;
      const from = columns[i] * 8;
      for (let j = 0; j < 8; j++) out[to + j] += value * dense[from + j];
    }
    return out;
  },
  // The matrix is made once, like any input. Its first product sorts it, and that order is kept.
  setUp: (tf, ...inputs) => [toSparse(tf, ...inputs), inputs[3]],
  tensorweft: (_, matrix, dense) => matrix.matMul(dense),
  ...sparseProductByScatter,
  // numpy-ts adds into slots only with `bincount`, which takes one column at a time.
  numpy(np, rows, columns, values, dense) {
    const sumsOf = (_, j) =>
      np.bincount(rows, np.multiply(np.take(np.copy(np.slice(dense, ':', `${j}`)), columns), values), SIDE);
    return np.stack(Array.from({ length: 8 }, sumsOf), 1);
  },
});

/** Every row of the race. */
export const workloads = [
  {
    name: '[2048, 1024] minus a column',
    inputs: (times) => [floats([2048 * times, 1024], 1), floats([2048 * times, 1], 2)],
    loop(x, column) {
      const out = new Float32Array(x.length);
      for (let row = 0, i = 0; row < column.length; row++) {
        const offset = column[row];
        for (let j = 0; j < 1024; j++, i++) out[i] = x[i] - offset;
      }
      return out;
    },
    tensorweft: (_, x, column) => x.sub(column),
    tfjs: (tf, x, column) => tf.sub(x, column),
    jax: (_, x, column) => x.sub(column),
    numpy: (np, x, column) => np.subtract(x, column),
  },
  {
    name: 'six broadcast ops on [2048, 1024]',
    inputs: (times) => [
      floats([2048 * times, 1024], 1),
      floats([2048 * times, 1], 2),
      floats([1024], 3, 1, 2),
    ],
    loop(x, column, row) {
      const out = new Float32Array(x.length);
      for (let y = 0, i = 0; y < column.length; y++) {
        const offset = column[y];
        for (let j = 0; j < 1024; j++, i++)
          out[i] = Math.max(((x[i] - offset) / row[j]) * 0.5 + row[j], 1) * offset;
      }
      return out;
    },
    tensorweft: (_, x, column, row) => x.sub(column).div(row).mul(0.5).add(row).maximum(1).mul(column),
    tfjs: (tf, x, column, row) =>
      tf.mul(tf.maximum(tf.add(tf.mul(tf.div(tf.sub(x, column), row), 0.5), row), 1), column),
    jax: ({ numpy: np }, x, column, row) =>
      np.maximum(x.sub(column.ref).div(row.ref).mul(0.5).add(row), 1).mul(column),
    numpy: (np, x, column, row) =>
      np.multiply(
        np.maximum(np.add(np.multiply(np.divide(np.subtract(x, column), row), 0.5), row), 1),
        column,
      ),
  },
  {
    name: 'standardize the columns of [131072, 16]',
    inputs: (times) => [floats([131072 * times, 16], 1, 5, 9)],
    loop: (x) => standardizeLoop(x, 16),
    ...standardize,
  },
  {
    name: 'sum of 4M',
    inputs: (times) => [floats([2 ** 22 * times], 1, 0, 1)],
    loop(x) {
      let sum = 0;
      for (let i = 0; i < x.length; i++) sum += x[i];
      return Float32Array.of(sum);
    },
    tensorweft: (_, x) => x.sum(),
    tfjs: (tf, x) => tf.sum(x),
    jax: (_, x) => x.sum(),
    numpy: (np, x) => np.sum(x),
  },
  {
    name: 'gather 32,768 rows of [50000, 64]',
    inputs: (times) => [floats([50000 * times, 64], 1), ints([32768 * times], 2, 50000 * times)],
    loop(x, rows) {
      const out = new Float32Array(rows.length * 64);
      for (let i = 0; i < rows.length; i++) out.set(x.subarray(rows[i] * 64, (rows[i] + 1) * 64), i * 64);
      return out;
    },
    tensorweft: (_, x, rows) => x.gather(rows),
    tfjs: (tf, x, rows) => tf.gather(x, rows),
    jax: ({ numpy: np }, x, rows) => np.take(x, rows, 0),
    numpy: (np, x, rows) => np.take(x, rows, 0),
  },
  {
    name: 'gatherND, 1M pairs from [1024, 1024]',
    inputs: (times) => [floats([1024, 1024], 1), ints([2 ** 20 * times, 2], 2, 1024)],
    loop(x, pairs) {
      const out = new Float32Array(pairs.length / 2);
      for (let i = 0; i < out.length; i++) out[i] = x[pairs[2 * i] * 1024 + pairs[2 * i + 1]];
      return out;
    },
    tensorweft: (_, x, pairs) => x.gatherND(pairs),
    tfjs: (tf, x, pairs) => tf.gatherND(x, pairs),
    jax: (_, x, pairs) => x.slice(pairs.ref.slice([], 0), pairs.slice([], 1)),
    numpy: (np, x, pairs) =>
      np.take(x, np.add(np.multiply(np.slice(pairs, ':', '0'), 1024), np.slice(pairs, ':', '1'))),
  },
  {
    name: 'scatter-add 262,144 values into 4,096',
    inputs: (times) => [ints([2 ** 18 * times, 1], 1, 4096), floats([2 ** 18 * times], 2, 0, 1)],
    loop: (slots, values) => scatterAddLoop(slots, values, 4096),
    tensorweft: (tf, slots, values) => tf.scatterND(slots, values, [4096]),
    tfjs: (tf, slots, values) => tf.scatterND(slots, values, [4096]),
    jax: (jax, slots, values) => jaxScatterAdd(jax, slots.reshape([-1]), values, 4096),
    numpy: (np, slots, values) => np.bincount(np.reshape(slots, [-1]), values, 4096),
  },
  {
    name: 'cumsum of 1M',
    inputs: (times) => [floats([2 ** 20 * times], 1, 0, 1)],
    loop(x) {
      const out = new Float32Array(x.length);
      for (let i = 0, sum = 0; i < x.length; i++) {
        sum += x[i];
        out[i] = sum;
      }
      return out;
    },
    tensorweft: (_, x) => x.cumsum(),
    tfjs: (tf, x) => tf.cumsum(x),
    jax: ({ numpy: np }, x) => np.cumsum(x, 0),
    numpy: (np, x) => np.cumsum(x),
  },
  {
    name: 'cumprod down [1024, 512]',
    inputs: (times) => [floats([1024 * times, 512], 1, 0.99, 1.01)],
    loop(x) {
      const out = x.slice();
      for (let i = 512; i < out.length; i++) out[i] *= out[i - 512];
      return out;
    },
    tensorweft: (_, x) => x.cumprod(0),
    tfjs: (tf, x) => tf.cumprod(x, 0),
    jax: ({ numpy: np }, x) => np.cumprod(x, 0),
    numpy: (np, x) => np.cumprod(x, 0),
  },
  {
    name: 'recurrence down [1024, 512]',
    inputs: (times) => [floats([1024 * times, 512], 1, 0, 1), floats([1024 * times, 512], 2)],
    loop(a, b) {
      const out = b.slice();
      for (let i = 512; i < out.length; i++) out[i] += a[i] * out[i - 512];
      return out;
    },
    tensorweft: (tf, a, b) => tf.linearRecurrence(a, b),
    // No peer has a recurrence. A user writes a loop over the rows, or a scan by doubling.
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
    numpy(np, a, b) {
      let y = np.zeros([512], 'float32');
      const step = (_, t) => (y = np.add(np.multiply(np.slice(a, `${t}`), y), np.slice(b, `${t}`)));
      return np.stack(Array.from({ length: 1024 }, step));
    },
  },
  {
    name: 'sort 262,144 floats',
    inputs: (times) => [floats([2 ** 18 * times], 1)],
    loop: (x) => x.slice().sort(),
    tensorweft: (_, x) => x.sort(),
    tfjs: (tf, x) => tf.reverse(tf.topk(x, x.size).values),
    jax: ({ numpy: np }, x) => np.sort(x),
    numpy: (np, x) => np.sort(x),
  },
  {
    name: 'booleanMask of 1M',
    inputs: (times) => [floats([2 ** 20 * times], 1)],
    loop(x) {
      const out = new Float32Array(x.length);
      let count = 0;
      // Writing always spares a branch that would be mispredicted half the time.
      for (let i = 0; i < x.length; i++) {
        out[count] = x[i];
        count += Number(x[i] > 0);
      }
      return out.slice(0, count);
    },
    async tensorweft(_, x) {
      const mask = x.greater(0);
      return x.booleanMask(mask).finally(() => mask.dispose());
    },
    async tfjs(tf, x) {
      const mask = tf.greater(x, 0);
      return tf.booleanMaskAsync(x, mask).finally(() => mask.dispose());
    },
    numpy: [(np, x) => np.compress(np.greater(x, 0), x), (np, x) => np.extract(np.greater(x, 0), x)],
  },
  sparseTimesDense('sparse × dense', 1),
  {
    ...sparseTimesDense('sparse × dense, with its preparation', 1),
    isExtra: true,
    // A new matrix each time has no order to reuse.
    setUp: undefined,
    tensorweft: (tf, ...inputs) => toSparse(tf, ...inputs).matMul(inputs[3]),
  },
  { ...sparseTimesDense('sparse × dense, rows by a power law', 8), isExtra: true },
  {
    name: 'matMul 384 × 384',
    inputs: (times) => [floats([384 * times, 384], 1), floats([384, 384], 2)],
    loop: (a, b) => matMulLoop(a, b, 384),
    tensorweft: (_, a, b) => a.matMul(b),
    tfjs: (tf, a, b) => tf.matMul(a, b),
    jax: ({ numpy: np }, a, b) => np.matmul(a, b),
    numpy: (np, a, b) => np.matmul(a, b),
  },
  {
    name: '500 ops on 64 values, then a read',
    inputs: (times) => [floats([64 * times], 1)],
    loop(x) {
      const out = x.slice();
      for (let step = 0; step < 250; step++)
        for (let i = 0; i < out.length; i++) out[i] = out[i] * 0.99 + 0.01;
      return out;
    },
    tensorweft: (_, x) => chain(x, 250, (y) => y.mul(0.99).add(0.01)),
    tfjs: (tf, x) => chain(x, 250, (y) => tf.add(tf.mul(y, 0.99), 0.01)),
    jax: (_, x) => chain(x, 250, (y) => y.mul(0.99).add(0.01)),
    numpy: (np, x) => chain(x, 250, (y) => np.add(np.multiply(y, 0.99), 0.01)),
  },
];
