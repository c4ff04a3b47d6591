/** This folder's part of the namespace `linalg`. */
export { cholesky, det, lu, slogdet } from './factors.js';
export { inv, matrixPower, solve, solveTriangular } from './solve.js';
