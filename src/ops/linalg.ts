/** The namespace `linalg`. Its functions take matrices in the last two axes, and are batched over the others. */
export { bandPart } from './compat/band-part.js';
export * from './decompositions/linalg.js';
export * from './solvers/linalg.js';
