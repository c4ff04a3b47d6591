/** The sparse ops whose first argument is a sparse tensor. Each is also a method. */
export { add, addSparse, div, mapValues, mul, mulSparse, sub } from './arithmetic.js';
export { toCSC, toCSR } from './compressed.js';
export { cg } from './conjugate-gradients.js';
export { toDense } from './dense.js';
export { diagonal } from './diagonals.js';
export { matMul } from './matmul.js';
export { matMulSparse } from './matmul-sparse.js';
export { coalesce, reorder } from './order.js';
export { argMax, argMin } from './positions.js';
export { max, mean, min, softmax, sum } from './reduction.js';
export { fillEmptyRows, gather, retain, slice } from './select.js';
export { reshape, transpose } from './shape.js';
