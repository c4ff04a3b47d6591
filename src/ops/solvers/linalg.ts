/** This folder's part of the namespace `linalg`. */
export { matrixPower } from '../linalg/products.js';
