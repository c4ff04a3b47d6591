/** What this folder adds to the top level of the entries, apart from methods. */
export type { LUResult, SlogdetResult } from './factors.js';
export type { SolveTriangularOptions } from './solve.js';
