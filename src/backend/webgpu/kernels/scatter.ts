import scatterFile from '../../../../shaders/scatter.wgsl?raw';
import { sizeOf } from '../../../core/shape.js';
import { combinerOps } from '../../../graph/primitive.js';
import type { ScatterKernel } from '../../../plan/kernel.js';
import { declareLoad, type Output } from '../codegen/functions.js';
import { type Launch, type Shader, wgslType } from '../codegen/shader.js';

const integerAtomics = { add: 'atomicAdd', min: 'atomicMin', max: 'atomicMax', mul: undefined };

/** One dispatch, with a thread for each quad of updates. */
export function launchScatter({ combiner, load }: ScatterKernel, { dtype }: Output, shader: Shader): Launch {
  const atomic = dtype !== 'float32' && integerAtomics[combiner];
  const count = sizeOf(load.groups[0]);
  shader.outputElement = atomic && dtype === 'int32' ? 'atomic<i32>' : 'atomic<u32>';
  shader.constants({ NATIVE: !!atomic, QUAD: 4 });
  shader.declare(`alias Value = ${wgslType(dtype)};`);
  if (atomic) shader.declare(`fn joinAtomically(i: i32, update: Value) { ${atomic}(&output[i], update); }`);
  else shader.declareJoin(combinerOps[combiner], dtype);
  declareLoad(shader, 'load', load, 0);
  const passes = [{ threads: Math.ceil(count / 4), parameters: { count } }];
  return shader.launch({ files: [scatterFile], workgroupSize: shader.target.tuning.workgroupSize, passes });
}
