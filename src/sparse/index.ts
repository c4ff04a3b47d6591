/** The namespace `sparse`. */
export { toDense } from './dense.js';
