/** What this folder adds to the top level of the entries, apart from methods. */
export type { DimRoundingMode, WindowPadding } from './arguments.js';
