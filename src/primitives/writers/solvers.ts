import { compileElimination } from '../elimination/wasm.js';

/** Rows for compiled.ts. */
export const solversWriters = { elimination: compileElimination };
