/** The WGSL of the reducers whose totals are more than a value. */

import scaledFile from '../../../shaders/engine/scaled.wgsl?raw';
import integerMeanFile from '../../../shaders/reduce/reducers/integer-mean.wgsl?raw';
import positionFile from '../../../shaders/reduce/reducers/position.wgsl?raw';
import productFile from '../../../shaders/reduce/reducers/product.wgsl?raw';
import squaredDeviationFile from '../../../shaders/reduce/reducers/squared-deviation.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat, isSigned } from '../../engine/basics/dtype.js';
import type { Reducer } from './basic.js';
import type { ReducerFiles } from './reducers.js';
import { specialReducers } from './reducers.js';

function declare(shader: Shader, reducer: Reducer, dtype: DType): ReducerFiles | undefined {
  if (reducer === 'squaredDeviation') return [[squaredDeviationFile], 8];
  if (reducer === 'prod' && isFloat(dtype)) return [[productFile, scaledFile], 12];
  if (reducer === 'integerMean' || reducer === 'nearestMean') {
    shader.constants({ NEAREST: reducer === 'nearestMean', SIGNED: isSigned(dtype) });
    shader.declare(`alias Mean = ${reducer === 'nearestMean' ? 'Value' : 'f32'};`);
    return [[integerMeanFile], 8];
  }
  if (reducer !== 'argMin' && reducer !== 'argMax') return undefined;
  shader.constants({ LARGEST: reducer === 'argMax', FLOAT: isFloat(dtype), SIGNED: isSigned(dtype) });
  return [[positionFile], 8];
}

/** Makes them known, and returns `user`. A constant that is made by this call brings them into a bundle with it. */
export function withSpecialReducers<T>(user: T): T {
  specialReducers.declare = declare;
  return user;
}
