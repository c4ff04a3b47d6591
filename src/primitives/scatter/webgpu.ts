import joinFile from '../../../shaders/scatter/join.wgsl?raw';
import scatterFile from '../../../shaders/scatter/scatter.wgsl?raw';
import setFile from '../../../shaders/scatter/set.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Scratch, ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { isIntegral, isSigned } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { BufferType } from '../../engine/plan/kernel.js';
import type { Combiner } from '../folds.js';
import { joinOps, neutralValue } from '../folds.js';
import type { ScatterSpec } from './index.js';

const integerAtomics = { add: 'atomicAdd', min: 'atomicMin', max: 'atomicMax', mul: undefined };

/** A scatterer's file, the parameters of each of its passes, and its scratch space. */
type Scatterer = [file: string, passes: Record<string, number>[], scratch?: Scratch];

function declareJoining(shader: Shader, combiner: Combiner, { dtype }: BufferType): Scatterer {
  const atomic = isIntegral(dtype) && integerAtomics[combiner];
  shader.outputElement = atomic && isSigned(dtype) ? 'atomic<i32>' : 'atomic<u32>';
  shader.constants({ NATIVE: !!atomic });
  shader.declareValue(dtype, neutralValue(combiner, dtype));
  if (atomic) shader.declare(`fn joinAtomically(i: i32, update: Value) { ${atomic}(&output[i], update); }`);
  else shader.declareJoin(dtype, joinOps[combiner]);
  return [joinFile, [{}]];
}

function declareSetting(
  shader: Shader,
  distinct: boolean,
  count: number,
  { dtype, size }: BufferType,
): Scatterer {
  shader.constants({ DISTINCT: distinct });
  shader.declareValue(dtype);
  shader.declareWrite();
  if (distinct) return [setFile, [{}]];
  // A table at most half full, of two words a slot, unless one word for each position is less.
  const slots = 2 ** Math.ceil(Math.log2(2 * count));
  const hashed = 2 * slots < size;
  const passes = [1, 0].map((claims) => ({ claims, slots: hashed ? slots : 0 }));
  return [setFile, passes, { type: 'atomic<u32>', bytes: 4 * (hashed ? 2 * slots : size), zeroed: true }];
}

/** A thread for each quad of updates. It takes one dispatch, or two to find the last of repeated positions. */
export function launchScatter({ mode, load }: ScatterSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  const { output } = factory;

  const count = sizeOf(load.groups[0]);
  const [file, passes, scratch] =
    mode === 'set' || mode === 'setDistinct'
      ? declareSetting(shader, mode === 'setDistinct', count, output)
      : declareJoining(shader, mode, output);
  shader.constants({ QUAD: 4 });
  shader.declareLoad('load', load, 0);
  return {
    launches: [
      shader.launch({
        files: [scatterFile, file],
        workgroupSize: shader.target.tuning.workgroupSize,
        passes: passes.map((own) => ({ threads: Math.ceil(count / 4), parameters: { count, ...own } })),
        scratch,
      }),
    ],
  };
}
