/** The namespace `sparse`. */
export { fromCSC, fromCSR } from './compressed.js';
export { fromDense } from './dense.js';
export { diags, eye } from './diagonals.js';
export * from './methods.js';
export { embeddingLookup, sparseSegmentMean, sparseSegmentSum } from './segments.js';
export { concat } from './shape.js';
