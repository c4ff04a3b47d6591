import { compileDecomposition } from '../decompose/wasm.js';

/** Rows for compiled.ts. */
export const decompositionsWriters = { decompose: compileDecomposition };
