/** Hard matrices, and the errors of their factors beside LAPACK's. test/fixtures/generators/lapack_errors.py makes the same ones. */
import * as tf from 'tensorweft';
import { expect } from 'vitest';
import numpy from '../fixtures/decompositions.json';
import lapack from '../fixtures/lapack_errors.json';
import { testFixture } from './fixtures.js';
import { randomStream } from './random.js';

function tabulate(rows, columns, at) {
  const values = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) values[i * columns + j] = at(i, j);
  return values;
}

function seeded(rows, columns, seed) {
  const next = randomStream(seed);
  return tabulate(rows, columns, () => 2 * next() - 1);
}

function sumTo(count, term) {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += term(k);
  return sum;
}

/** `count` orthonormal vectors. */
function basis(length, count, seed) {
  const all = seeded(count, length, seed);
  const vectors = Array.from({ length: count }, (_, i) => all.subarray(i * length, (i + 1) * length));
  for (const [i, x] of vectors.entries()) {
    for (const earlier of vectors.slice(0, i)) {
      const along = sumTo(length, (k) => x[k] * earlier[k]);
      for (let k = 0; k < length; k++) x[k] -= along * earlier[k];
    }
    const size = Math.sqrt(sumTo(length, (k) => x[k] ** 2));
    for (let k = 0; k < length; k++) x[k] /= size;
  }
  return vectors;
}

/** The float32 values of each kind of matrix, by its name. */
export function hardMatrices(rows, columns, isSymmetric) {
  const k = Math.min(rows, columns);
  const [left, right] = [basis(rows, k, 2), basis(columns, k, isSymmetric ? 2 : 3)];
  const noise = seeded(rows, columns, 1);
  const spectrum = (valueAt) => {
    const values = tabulate(k, 1, valueAt);
    return (i, j) => sumTo(k, (at) => left[at][i] * values[at] * right[at][j]);
  };
  const kinds = {
    random: (i, j) => noise[i * columns + j],
    'graded values': spectrum((at) => 10 ** ((-7 * at) / k)),
    'graded entries': (i, j) => noise[i * columns + j] * 10 ** ((-6 * i) / rows - (6 * j) / columns),
    deficient: spectrum((at) => (at < k / 3 ? 1 + at / k : 0)),
    ones: () => 1,
    zeros: () => 0,
    Hilbert: (i, j) => 1 / (1 + i + j),
    repeated: spectrum((at) => [1, -1, 2][at % 3]),
    huge: (i, j) => noise[i * columns + j] * 1e20,
    tiny: (i, j) => noise[i * columns + j] * 1e-20,
  };
  const valuesOf = (at) =>
    Float32Array.from(tabulate(rows, columns, (i, j) => (isSymmetric && j > i ? at(j, i) : at(i, j))));
  return Object.entries(kinds).map(([kind, at]) => [kind, valuesOf(at)]);
}

const normOf = (values) => Math.sqrt(sumTo(values.length, (i) => values[i] ** 2));

/** How far `count` vectors, whose elements `at` gives, are from orthonormal. */
const skewOf = (count, length, at) =>
  normOf(tabulate(count, count, (i, j) => sumTo(length, (k) => at(i, k) * at(j, k)) - (i === j)));

/** Each decomposition as `left · diag(middle) · right`, but `eig` as its values and vectors. */
const factorsBy = {
  qr(x) {
    const [q, r] = tf.linalg.qr(x);
    return [q, tf.ones(r.shape.slice(0, -1)), r];
  },
  eigh(x) {
    const { values, vectors } = tf.linalg.eigh(x);
    return [vectors, values, vectors.transpose([0, 2, 1])];
  },
  eig: (x) => Object.values(tf.linalg.eig(x)),
  svd(x) {
    const { u, s, vt } = tf.linalg.svd(x);
    return [u, s, vt];
  },
};

/** The residual and the loss of orthogonality of one matrix's factors. */
function errorsOfFactors(a, [left, middle, right], name, rows, columns) {
  const k = Math.min(rows, columns);
  const product = (i, j) => sumTo(k, (t) => left[i * k + t] * middle[t] * right[t * columns + j]);
  return [
    normOf(tabulate(rows, columns, (i, j) => product(i, j) - a[i * columns + j])) / (normOf(a) || 1),
    Math.max(
      skewOf(k, rows, (i, t) => left[t * k + i]),
      name === 'svd' ? skewOf(k, columns, (i, t) => right[i * columns + t]) : 0,
    ),
  ];
}

/** The residual of a matrix's complex eigenpairs, and how far the vectors are from length 1. */
export function errorsOfEigenpairs(a, [values, vectors]) {
  const side = Math.sqrt(a.length);
  const at = (i, j, part) => vectors[2 * (i * side + j) + part];
  const residuals = [0, 1].map((part) =>
    tabulate(side, side, (i, j) => {
      const scaled = at(i, j, part) * values[2 * j] + (2 * part - 1) * at(i, j, 1 - part) * values[2 * j + 1];
      return sumTo(side, (k) => a[i * side + k] * at(k, j, part)) - scaled;
    }),
  );
  const lengths = tabulate(side, 1, (j) =>
    Math.sqrt(sumTo(side, (i) => at(i, j, 0) ** 2 + at(i, j, 1) ** 2)),
  );
  return [
    Math.hypot(...residuals.map(normOf)) / (normOf(a) || 1),
    normOf(lengths.map((length) => length - 1)),
  ];
}

/**
 * Holds the residual and the loss of orthogonality to ten times LAPACK's, for all kinds of matrix or only some `kinds`. An error of
 * LAPACK's that is below one rounding counts as one.
 */
export async function expectNearLapack(name, rows, columns, kinds) {
  const theirs = lapack.cases.find(({ code }) => code === `${name} ${rows} ${columns}`).expected.values;
  const matrices = hardMatrices(rows, columns, name === 'eigh')
    .map(([kind, values], at) => [kind, values, theirs.slice(2 * at, 2 * at + 2)])
    .filter(([kind]) => !Array.isArray(kinds) || kinds.includes(kind));
  const all = Float32Array.from(matrices.flatMap(([, values]) => [...values]));
  const factors = tf.tidy(() => factorsBy[name](tf.tensor(all, [matrices.length, rows, columns])));
  const read = await Promise.all(factors.map((factor) => factor.data()));
  tf.dispose(factors);
  const errorsOf = name === 'eig' ? errorsOfEigenpairs : errorsOfFactors;
  for (const [at, [kind, a, errors]] of matrices.entries()) {
    const own = read.map((x) => x.subarray((at * x.length) / matrices.length));
    for (const [i, ours] of errorsOf(a, own, name, rows, columns).entries())
      expect(
        ours / Math.max(errors[i], 2 ** -24),
        `${kind}, ${i ? 'orthogonality' : 'residual'}`,
      ).toBeLessThan(10);
  }
}

/** Tests the cases of NumPy's answers that are `wanted`. */
export function testDecompositions(wanted) {
  const cases = numpy.cases.filter(wanted).map((each) => ({ atol: 1e-5, ...each }));
  testFixture({ ...numpy, cases }, { rtol: 1e-4 });
}
