import mapFile from '../../../../shaders/map.wgsl?raw';
import { sizeOf } from '../../../core/shape.js';
import { scalarOps } from '../../../graph/scalar-ops.js';
import type { MapKernel } from '../../../plan/kernel.js';
import { declareStore, type Output } from '../codegen/functions.js';
import type { Launch, Shader } from '../codegen/shader.js';

/** Unrolling past this much work for each lane only lengthens compilation. */
const UNROLLED_COST = 48;

/** One dispatch that writes an expression. */
export function launchMap({ store }: MapKernel, output: Output, shader: Shader): Launch {
  const { workgroupSize, quadsPerThread } = shader.target.tuning;
  const cost = store.instructions.reduce(
    (sum, step) => sum + (step.kind === 'apply' ? (scalarOps[step.op].cost ?? 1) : 1),
    0,
  );
  const unrolled = Math.min(Math.ceil(UNROLLED_COST / cost), quadsPerThread);
  const quads = Math.ceil(sizeOf(store.groups[0]) / 4);
  shader.constants({ QUADS: unrolled });
  declareStore(shader, store, output, 0);
  const passes = [{ threads: Math.ceil(quads / unrolled), parameters: { lastQuad: quads - 1 } }];
  return shader.launch({ files: [mapFile], workgroupSize, passes });
}
