/** This folder's part of the namespace `linalg`. */
export { norm, vectorNorm } from '../linalg/norms.js';
