/** The namespace `linalg`. Its functions take matrices in the last two axes, and are batched over the others. */
export { bandPart } from './compat/band-part.js';
export { eig, eigvals } from './decompositions/eig.js';
export { eigh, eigvalsh } from './decompositions/eigh.js';
export { lstsq, pinv } from './decompositions/least-squares.js';
export { norm, vectorNorm } from './decompositions/norms.js';
export { gramSchmidt, qr } from './decompositions/qr.js';
export { matrixRank, svd, svdvals } from './decompositions/svd.js';
export { cholesky, det, lu, slogdet } from './solvers/factors.js';
export { inv, matrixPower, solve, solveTriangular } from './solvers/solve.js';
