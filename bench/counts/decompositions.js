import * as tf from 'tensorweft';
import { singularLoop } from '../decomposition-loops.js';
import { floats } from '../inputs.js';

const basis = (x) => tf.linalg.qr(x)[0];
const eigenvectors = (x) => tf.linalg.eigh(x).vectors;
const leftVectors = (x) => tf.linalg.svd(x).u;

const row = (name, shape, op, bounds) => ({
  name,
  bounds,
  inputs: () => [floats(shape, 1)],
  tensorweft: (_, x) => op(x),
});

/**
 * Rows in the form of those in rows.js. Only one factor is counted among the results, though all are written. Small matrices are read and
 * written once. QR goes over the rest of its matrix for each panel, and Jacobi's method over all of it in each round. `eigvals` makes several
 * passes to balance its matrix.
 */
export const rows = [
  row('qr, 10,001 of 4 × 4', [10001, 4, 4], basis, { lines: 2, depth: 64 }),
  row('eigh, 10,001 of 4 × 4', [10001, 4, 4], eigenvectors, { lines: 2, depth: 64 }),
  row('svd, 31 of 31 × 31', [31, 31, 31], leftVectors, { lines: 5, depth: 32 }),
  row('eigvals, 31 × 31', [31, 31], tf.linalg.eigvals, { lines: 384, depth: 1024 }),
  row('qr, 5,003 × 32', [5003, 32], basis, { lines: 24, depth: 4096 }),
  {
    ...row('svdvals, 5,003 × 32', [5003, 32], tf.linalg.svdvals, { lines: 16, depth: 2560 }),
    expected: (x) => singularLoop(x, 32),
  },
];

/** Small shapes that the tests hold to their bounds: a name, the bounds on lines and on depth, the inputs, and the op. */
export const sweep = [
  ['QRs of 4 × 4', 2, 64, [floats([1001, 4, 4], 1)], basis],
  ['eigenvectors of 4 × 4', 2, 64, [floats([1001, 4, 4], 1)], eigenvectors],
  ['SVDs of 31 × 31', 5, 32, [floats([3, 31, 31], 1)], leftVectors],
  ['general eigenvalues', 384, 1024, [floats([31, 31], 1)], tf.linalg.eigvals],
  ['a blocked QR', 64, 1280, [floats([97, 97], 1)], basis],
  ['blocked eigenvalues', 512, 2048, [floats([37, 37], 1)], tf.linalg.eigvalsh],
];
