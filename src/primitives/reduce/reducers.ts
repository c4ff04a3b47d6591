/** What each reducer is in WGSL: `Total`, `lift(value, step)`, `combine(a, b)` and `finish(total)`. */

import scaledFile from '../../../shaders/engine/scaled.wgsl?raw';
import integerMeanFile from '../../../shaders/reduce/reducers/integer-mean.wgsl?raw';
import plainFile from '../../../shaders/reduce/reducers/plain.wgsl?raw';
import positionFile from '../../../shaders/reduce/reducers/position.wgsl?raw';
import productFile from '../../../shaders/reduce/reducers/product.wgsl?raw';
import squaredDeviationFile from '../../../shaders/reduce/reducers/squared-deviation.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat, isSigned } from '../../engine/basics/dtype.js';
import { joinOps, neutralValue } from '../folds.js';
import type { Reducer } from './index.js';

/** Declares `Value`, `neutral()` and what the reducer's files need. Returns the files, and the bytes of one `Total`. */
export function declareReducer(
  shader: Shader,
  reducer: Reducer,
  dtype: DType,
): [files: string[], bytes: number] {
  shader.declareValue(dtype, neutralValue(reducer, dtype));
  if (reducer === 'squaredDeviation') return [[squaredDeviationFile], 8];
  if (reducer === 'prod' && isFloat(dtype)) return [[productFile, scaledFile], 12];
  if (reducer === 'integerMean' || reducer === 'nearestMean') {
    shader.constants({ NEAREST: reducer === 'nearestMean', SIGNED: isSigned(dtype) });
    shader.declare(`alias Mean = ${reducer === 'nearestMean' ? 'Value' : 'f32'};`);
    return [[integerMeanFile], 8];
  }
  if (reducer === 'argMin' || reducer === 'argMax') {
    shader.constants({ LARGEST: reducer === 'argMax', FLOAT: isFloat(dtype), SIGNED: isSigned(dtype) });
    return [[positionFile], 8];
  }
  shader.declareJoin(dtype, joinOps[reducer]);
  return [[plainFile], 4];
}
