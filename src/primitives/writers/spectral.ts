import { compileCorrelation } from '../correlation/wasm.js';
import { compileStage } from '../fft/wasm.js';

/** Rows for compiled.ts. */
export const spectralWriters = { fft: compileStage, correlation: compileCorrelation };
