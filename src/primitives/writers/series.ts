import { compileFilter } from '../filter/wasm.js';
import { compileRecurrence } from '../recurrence/wasm.js';
import { compileRolling } from '../rolling/wasm.js';
import { compileSuppression } from '../suppression/wasm.js';

/** Rows for compiled.ts. */
export const seriesWriters = {
  filter: compileFilter,
  rolling: compileRolling,
  matrixRecurrence: compileRecurrence,
  suppression: compileSuppression,
};
