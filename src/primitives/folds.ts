/** The plain ways to fold values, which reductions, scans, scatters and segments share. */

import type { Shader } from '../engine/backends/webgpu/codegen/shader.js';
import type { DType } from '../engine/basics/dtype.js';
import { dtypes } from '../engine/basics/dtype.js';
import type { ScalarOpName } from '../engine/graph/scalar-ops.js';

/** How two values for one place are joined. */
export type Combiner = 'add' | 'mul' | 'min' | 'max';

/** The scalar op behind each combiner, and behind each reducer or scanner that is a plain fold. */
export const joinOps = {
  add: 'add',
  sum: 'add',
  mul: 'mul',
  prod: 'mul',
  min: 'minimum',
  max: 'maximum',
  logSumExp: 'logAddExp',
} as const satisfies Record<string, ScalarOpName>;

/** The reducer that folds as `combiner` joins. */
export const reducerFor = (combiner: Combiner): 'sum' | 'prod' | 'min' | 'max' =>
  combiner === 'add' ? 'sum' : combiner === 'mul' ? 'prod' : combiner;

/** The value that changes nothing when it is folded in. */
export function neutralValue(fold: string, dtype: DType): number {
  if (fold === 'min' || fold === 'argMin') return dtypes[dtype].highest;
  if (fold === 'max' || fold === 'argMax' || fold === 'logSumExp') return dtypes[dtype].lowest;
  return fold === 'prod' || fold === 'mul' ? 1 : 0;
}

/** Declares `Value`, `neutral()` and `join(a, b)` for a plain fold. */
export function declareFold(shader: Shader, fold: keyof typeof joinOps, dtype: DType): void {
  shader.declareValue(dtype, neutralValue(fold, dtype));
  shader.declareJoin(dtype, joinOps[fold]);
}
