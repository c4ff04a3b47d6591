import scatterFile from '../../../../shaders/scatter.wgsl?raw';
import joinFile from '../../../../shaders/scatterers/join.wgsl?raw';
import setFile from '../../../../shaders/scatterers/set.wgsl?raw';
import { bytesOf } from '../../../core/dtype.js';
import { sizeOf } from '../../../core/shape.js';
import type { Combiner } from '../../../graph/primitive.js';
import type { ScatterKernel } from '../../../plan/kernel.js';
import { declareLoad, type Output, WRITE_BYTE } from '../codegen/functions.js';
import type { Algorithm, Launch, Shader } from '../codegen/shader.js';

const integerAtomics = { add: 'atomicAdd', min: 'atomicMin', max: 'atomicMax', mul: undefined };

/** A scatterer's file, the parameters of each of its passes, and its scratch space. */
type Scatterer = [file: string, passes: Record<string, number>[], scratch?: Algorithm['scratch']];

function declareJoining(shader: Shader, combiner: Combiner, { dtype }: Output): Scatterer {
  const atomic = dtype !== 'float32' && integerAtomics[combiner];
  shader.outputElement = atomic && dtype === 'int32' ? 'atomic<i32>' : 'atomic<u32>';
  shader.constants({ NATIVE: !!atomic });
  shader.declareValue(dtype, combiner);
  if (atomic) shader.declare(`fn joinAtomically(i: i32, update: Value) { ${atomic}(&output[i], update); }`);
  else shader.declareJoin(dtype, combiner);
  return [joinFile, [{}]];
}

function declareSetting(
  shader: Shader,
  distinct: boolean,
  count: number,
  { dtype, size }: Output,
): Scatterer {
  const packed = bytesOf(dtype) === 1;
  shader.outputElement = packed ? 'atomic<u32>' : 'u32';
  shader.constants({ DISTINCT: distinct, PACKED: packed });
  shader.declareValue(dtype);
  shader.declare(WRITE_BYTE);
  if (distinct) return [setFile, [{}]];
  // A table at most half full, of two words a slot, unless one word for each position is less.
  const slots = 2 ** Math.ceil(Math.log2(2 * count));
  const hashed = 2 * slots < size;
  const passes = [1, 0].map((claims) => ({ claims, slots: hashed ? slots : 0 }));
  return [setFile, passes, { type: 'atomic<u32>', bytes: 4 * (hashed ? 2 * slots : size), zeroed: true }];
}

/** A thread for each quad of updates. It takes one dispatch, or two to find the last of repeated positions. */
export function launchScatter({ mode, load }: ScatterKernel, output: Output, shader: Shader): Launch {
  const count = sizeOf(load.groups[0]);
  const [file, passes, scratch] =
    mode === 'set' || mode === 'setDistinct'
      ? declareSetting(shader, mode === 'setDistinct', count, output)
      : declareJoining(shader, mode, output);
  shader.constants({ QUAD: 4 });
  declareLoad(shader, 'load', load, 0);
  return shader.launch({
    files: [scatterFile, file],
    workgroupSize: shader.target.tuning.workgroupSize,
    passes: passes.map((own) => ({ threads: Math.ceil(count / 4), parameters: { count, ...own } })),
    scratch,
  });
}
