import * as tf from 'tensorweft';
import { floats } from '../inputs.js';
import * as plain from '../solver-loops.js';

const { definite, general } = plain;

const solving = (name, count, side, bounds) => ({
  name,
  bounds,
  inputs: () => [general(count, side), floats([count, side, 1], 2)],
  expected: (a, b) => plain.solveLoop(side, a, b),
  tensorweft: (_, a, b) => tf.linalg.solve(a, b),
});

const inverting = (name, count, side, bounds) => ({
  name,
  bounds,
  inputs: () => [general(count, side)],
  expected: (a) => plain.inverseLoop(side, a),
  tensorweft: (_, a) => tf.linalg.inv(a),
});

/**
 * Rows in the form of those in rows.js. Small matrices are read and written once. A blocked elimination goes over the rest of its matrix for
 * each panel, and has a chain of accesses for each pivot, so both its counts grow with the side.
 */
export const rows = [
  inverting('inv, 10,001 of 4 × 4', 10001, 4, { lines: 1.5, depth: 32 }),
  solving('solve, 301 of 31 × 31', 301, 31, { lines: 1.5, depth: 64 }),
  inverting('inv, 509 × 509', 1, 509, { lines: 64, depth: 80 * 509 }),
  solving('solve, 509 × 509', 1, 509, { lines: 64, depth: 80 * 509 }),
  {
    name: 'cholesky, 509 × 509',
    bounds: { lines: 32, depth: 40 * 509 },
    inputs: () => [definite(1, 509)],
    expected: (a) => plain.choleskyLoop(509, a),
    tensorweft: (_, a) => tf.linalg.cholesky(a),
  },
  {
    name: 'sparse.cg, 8 steps on 16,129 unknowns',
    // For each step. Most of the lines are gathers, which meet all the bands of the matrix.
    bounds: { lines: 8 * 8, depth: 8 * 80 },
    inputs: () => [...plain.laplacian(127), floats([127 * 127], 2)],
    expected: (...inputs) => plain.cgLoop(...inputs, 8),
    setUp: (_, splits, columns, values, b) => [plain.fromRows(tf, splits, columns, values), b],
    tensorweft: async (_, a, b) => (await tf.sparse.cg(a, b, { maxIterations: 8 })).x,
  },
];

/** Its counts include putting the matrix in order, which takes about as much as eight steps. */
const sixteenSteps = async (splits, columns, values, b) =>
  (await tf.sparse.cg(plain.fromRows(tf, splits, columns, values), b, { maxIterations: 16 })).x;

/** Small shapes that the tests hold to their bounds: a name, the bounds on lines and on depth, the inputs, and the op. */
export const sweep = [
  ['inverses of 4 × 4', 1.5, 32, [general(1001, 4)], (a) => tf.linalg.inv(a)],
  ['inverses of 31 × 31', 1.5, 64, [general(9, 31)], (a) => tf.linalg.inv(a)],
  ['a blocked inverse', 64, 80 * 97, [general(1, 97)], (a) => tf.linalg.inv(a)],
  ['a blocked Cholesky factor', 32, 40 * 97, [definite(1, 97)], (a) => tf.linalg.cholesky(a)],
  ['conjugate gradients', 24 * 8, 24 * 80, [...plain.laplacian(63), floats([63 * 63], 2)], sixteenSteps],
];
