/** What this folder adds to the top level of the entries, apart from methods. */
export type { EighOptions } from './eigh.js';
export type { LeastSquaresOptions } from './least-squares.js';
export { type PolyfitOptions, polyfit } from './polyfit.js';
export type { GramSchmidt } from './qr.js';
export type { MatrixRankOptions, SvdOptions } from './svd.js';
