/**
 * The kernels whose memory accesses are counted. A row has `bounds` on lines and depth, seeded `inputs`, the answer from
 * a plain loop, and the op in each library that has it. `setUp` makes our operands from the inputs, before the count.
 * Sizes are odd, so that no kernel gains from a length that fits its tiles.
 */
import { mapRows, product, sparseProduct, sumsInto, tabulate } from '../answers.js';
import { EXACT } from '../check.js';
import { jaxScatterAdd, sparseProductByScatter } from '../composed.js';
import { floats, ints } from '../inputs.js';
import * as convolution from './convolution.js';
import * as decompositions from './decompositions.js';
import * as series from './series.js';
import * as solvers from './solvers.js';
import * as spectral from './spectral.js';

function runningSums(row) {
  for (let i = 1; i < row.length; i++) row[i] += row[i - 1];
  return row;
}

const sortedInts = (count, seed, bound) => ({
  shape: [count],
  values: ints([count], seed, bound).values.sort(),
});

const cumsumOfRows = (name, shape) => ({
  name,
  bounds: { lines: 2.5, depth: 128 },
  inputs: () => [floats(shape, 1, 0, 1)],
  expected: (x) => mapRows(x, shape.at(-1), runningSums),
  // jax-js's scan is quadratic in each block, and too slow to log.
  tensorweft: (_, x) => x.cumsum(-1),
  tfjs: (tf, x) => tf.cumsum(x, x.rank - 1),
});

const sortOfRows = (name, shape, bounds) => ({
  name,
  bounds,
  inputs: () => [floats(shape, 1)],
  tolerance: EXACT,
  expected: (x) => mapRows(x, shape.at(-1), (row) => row.sort()),
  tensorweft: (_, x) => x.sort(-1),
  tfjs: (tf, x) => tf.reverse(tf.topk(x, shape.at(-1)).values, -1),
  jax: ({ numpy: np }, x) => np.sort(x, -1),
});

function matMul(name, isTransposed) {
  const [height, inner, width] = [509, 491, 503];
  return {
    name,
    bounds: { lines: 16, depth: 512 },
    inputs: () => [floats([height, inner], 1), floats(isTransposed ? [width, inner] : [inner, width], 2)],
    expected: (a, b) =>
      product(
        [height, inner, width],
        (i, k) => a[i * inner + k],
        (k, j) => b[isTransposed ? j * inner + k : k * width + j],
      ),
    tensorweft: (_, a, b) => a.matMul(isTransposed ? b.T : b),
    tfjs: (tf, a, b) => tf.matMul(a, b, false, isTransposed),
    jax: ({ numpy: np }, a, b) => np.matmul(a, isTransposed ? b.transpose() : b),
  };
}

/**
 * About 50 entries a row, in row order, at random columns. Each entry then needs a line of the dense operand, whatever the
 * kernel, which is about 10 of the bound on lines.
 */
function sparseTimes(name, ...widths) {
  const [count, side] = [300_007, 6007];
  return {
    name,
    bounds: { lines: 14, depth: 128 },
    inputs: () => [
      sortedInts(count, 1, side),
      ints([count], 2, side),
      floats([count], 3),
      floats([side, ...widths], 4),
    ],
    expected: (...inputs) => sparseProduct(...inputs, widths[0] ?? 1),
    setUp: (tf, rows, columns, values, dense) => [
      tf.sparse.reorder(tf.sparseTensor(tf.stack([rows, columns], 1), values, [side, side])),
      dense,
    ],
    tensorweft: (_, matrix, dense) => matrix.matMul(dense),
    ...sparseProductByScatter,
  };
}

function sortedSegments(name, count, segments) {
  const ids = () => sortedInts(count, 2, segments);
  return {
    name,
    bounds: { lines: 2, depth: 128 },
    inputs() {
      const splits = new Int32Array(segments + 1);
      for (const id of ids().values) splits[id + 1]++;
      return [floats([count], 1, 0, 1), { shape: [segments + 1], values: runningSums(splits) }];
    },
    // The peers take an id for each value, where we take the start of each segment.
    peerInputs: () => [floats([count], 1, 0, 1), ids()],
    expected: (x, splits) =>
      tabulate(segments, (i) => x.subarray(splits[i], splits[i + 1]).reduce((a, b) => a + b, 0)),
    setUp: (tf, x, splits) => [tf.ragged.fromRowSplits(x, splits)],
    tensorweft: (_, ragged) => ragged.sum(1),
    tfjs: (tf, x, slots) => tf.scatterND(tf.expandDims(slots, 1), x, [segments]),
    jax: (jax, x, slots) => jaxScatterAdd(jax, slots, x, segments),
  };
}

/** Every row of the table. */
export const rows = [
  {
    name: 'broadcast',
    bounds: { lines: 1.5, depth: 32 },
    inputs: () => [floats([1201, 997], 1), floats([1201, 1], 2)],
    expected: (x, column) => tabulate(x.length, (i) => x[i] - column[Math.floor(i / 997)]),
    tensorweft: (_, x, column) => x.sub(column),
    tfjs: (tf, x, column) => tf.sub(x, column),
    jax: (_, x, column) => x.sub(column),
  },
  {
    name: 'transpose',
    bounds: { lines: 2.5, depth: 64 },
    inputs: () => [floats([1201, 997], 1)],
    expected: (x) => tabulate(x.length, (i) => x[(i % 1201) * 997 + Math.floor(i / 1201)]),
    // Where a transpose is only a view, the read makes the copy.
    tensorweft: (_, x) => x.T,
    tfjs: (tf, x) => tf.transpose(x),
    jax: (_, x) => x.transpose(),
  },
  {
    name: 'sum of all',
    bounds: { lines: 1.5, depth: 128 },
    inputs: () => [floats([3_500_017], 1, 0, 1)],
    expected: (x) => [x.reduce((a, b) => a + b)],
    tensorweft: (_, x) => x.sum(),
    tfjs: (tf, x) => tf.sum(x),
    jax: (_, x) => x.sum(),
  },
  {
    name: 'sum of 5 columns',
    bounds: { lines: 2, depth: 128 },
    inputs: () => [floats([300_007, 5], 1, 0, 1)],
    expected: (x) =>
      sumsInto(
        5,
        x.length,
        (i) => i % 5,
        (i) => x[i],
      ),
    tensorweft: (_, x) => x.sum(0),
    tfjs: (tf, x) => tf.sum(x, 0),
    jax: (_, x) => x.sum(0),
  },
  {
    name: 'sums of rows of 200',
    bounds: { lines: 2, depth: 64 },
    inputs: () => [floats([5003, 200], 1)],
    expected: (x) =>
      sumsInto(
        5003,
        x.length,
        (i) => Math.floor(i / 200),
        (i) => x[i],
      ),
    tensorweft: (_, x) => x.sum(1),
    tfjs: (tf, x) => tf.sum(x, 1),
    jax: (_, x) => x.sum(1),
  },
  {
    name: 'matrix × vector',
    bounds: { lines: 3, depth: 64 },
    inputs: () => [floats([2003, 701], 1), floats([701], 2)],
    expected: (x, vector) =>
      product(
        [2003, 701, 1],
        (i, k) => x[i * 701 + k],
        (k) => vector[k],
      ),
    tensorweft: (_, x, vector) => x.matMul(vector),
    tfjs: (tf, x, vector) => tf.dot(x, vector),
    jax: ({ numpy: np }, x, vector) => np.matmul(x, vector),
  },
  cumsumOfRows('cumsum, one row', [1_000_003]),
  cumsumOfRows('cumsum, rows of 1,500', [601, 1500]),
  {
    name: 'mask',
    bounds: { lines: 4, depth: 160 },
    inputs: () => [floats([1_000_003], 1)],
    expected: (x) => x.filter((value) => value > 0),
    // TensorFlow.js masks on the host, and jax-js has no masks.
    async tensorweft(_, x) {
      const mask = x.greater(0);
      return x.booleanMask(mask).finally(() => mask.dispose());
    },
  },
  sortOfRows('sort of 200,000', [200_003], { lines: 30, depth: 800 }),
  sortOfRows('sort of rows of 900', [201, 900], { lines: 3, depth: 64 }),
  {
    name: 'top 40 of 50,000, in 7 rows',
    bounds: { lines: 8, depth: 256 },
    inputs: () => [floats([7, 50_021], 1)],
    tolerance: EXACT,
    expected: (x) => {
      const sorted = mapRows(x, 50_021, (row) => row.sort().reverse());
      return sorted.filter((_, i) => i % 50_021 < 40);
    },
    // jax-js sorts whole rows for this, which the rows above count.
    tensorweft: (_, x) => x.topk(40).values,
    tfjs: (tf, x) => tf.topk(x, 40).values,
  },
  matMul('matMul near 500³', false),
  matMul('matMul near 500³, B transposed', true),
  {
    name: 'XᵀX of 24 columns',
    bounds: { lines: 5, depth: 256 },
    inputs: () => [floats([50_021, 24], 1, 0, 1)],
    expected: (x) =>
      product(
        [24, 50_021, 24],
        (i, k) => x[k * 24 + i],
        (k, j) => x[k * 24 + j],
      ),
    tensorweft: (_, x) => x.T.matMul(x),
    tfjs: (tf, x) => tf.matMul(x, x, true),
    jax: ({ numpy: np }, x) => np.matmul(x.ref.transpose(), x),
  },
  {
    name: 'sums into 37 groups',
    bounds: { lines: 2, depth: 256 },
    inputs: () => [floats([500_009], 1, 0, 1), ints([500_009], 2, 37)],
    expected: (x, ids) =>
      sumsInto(
        37,
        x.length,
        (i) => ids[i],
        (i) => x[i],
      ),
    tensorweft: (tf, x, ids) => tf.unsortedSegmentSum(x, ids, 37),
    tfjs: (tf, x, ids) => tf.scatterND(tf.expandDims(ids, 1), x, [37]),
    jax: (jax, x, ids) => jaxScatterAdd(jax, ids, x, 37),
  },
  sparseTimes('sparse × dense', 8),
  sparseTimes('sparse × vector'),
  sortedSegments('sorted segments', 500_009, 5003),
  ...[spectral, series, convolution, solvers, decompositions].flatMap((family) => family.rows),
];
