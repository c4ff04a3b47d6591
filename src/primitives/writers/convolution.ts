import { compileWindows } from '../convolution/wasm.js';

/** Rows for compiled.ts. */
export const convolutionWriters = { windows: compileWindows };
