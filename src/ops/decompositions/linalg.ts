/** This folder's part of the namespace `linalg`. */
export { eigh, eigvalsh } from './eigh.js';
export { lstsq, pinv } from './least-squares.js';
export { norm, vectorNorm } from './norms.js';
export { gramSchmidt, qr } from './qr.js';
export { matrixRank, svd, svdvals } from './svd.js';
