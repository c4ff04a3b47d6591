import { compileSteps } from '../conjugate-gradients/wasm.js';
import { compileElimination } from '../elimination/wasm.js';

/** Rows for compiled.ts. */
export const solversWriters = { elimination: compileElimination, conjugateGradients: compileSteps };
