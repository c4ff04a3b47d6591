/** What each reducer is in WGSL: `Total`, `lift(value, step)`, `combine(a, b)` and `finish(total)`. */

import plainFile from '../../../shaders/reduce/reducers/plain.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { DType } from '../../engine/basics/dtype.js';
import { joinOps, neutralValue } from '../folds.js';
import type { Reducer } from './basic.js';

/** A reducer's files, and the bytes of one `Total`. */
export type ReducerFiles = [files: string[], bytes: number];

/** The reducers that are no plain folds, once `special-reducers.ts` is in the bundle. */
export const specialReducers: {
  declare?(shader: Shader, reducer: Reducer, dtype: DType): ReducerFiles | undefined;
} = {};

/** Declares `Value`, `neutral()` and what the reducer's files need. */
export function declareReducer(shader: Shader, reducer: Reducer, dtype: DType): ReducerFiles {
  shader.declareValue(dtype, neutralValue(reducer, dtype));
  const special = specialReducers.declare?.(shader, reducer, dtype);
  if (!special) shader.declareJoin(dtype, joinOps[reducer as keyof typeof joinOps]);
  return special ?? [[plainFile], 4];
}
