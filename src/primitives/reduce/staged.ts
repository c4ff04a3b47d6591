/** The schedule of many short reductions on hardware: a workgroup stages whole blocks, and a thread folds each output. */

import stagedFile from '../../../shaders/reduce/staged.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch } from '../../engine/backends/webgpu/launch.js';
import { declareSkew, keepsStepWith, streams } from '../../engine/backends/webgpu/scheduling/streaming.js';
import { LONGEST_STAGED_REDUCTION, STAGED_TILE } from '../../engine/basics/tuning.js';
import { flattened, isLarge, leadOf, loadsOf, resultDType } from '../../engine/plan/program.js';
import { declareReducer } from './reducers.js';
import type { Blocks } from './webgpu.js';

/** Whether the reductions are many and short, and at least two blocks fit a tile. */
export const fitsStage = ({ load, length, columns }: Blocks): boolean =>
  isLarge(load) && length <= LONGEST_STAGED_REDUCTION && 2 * length * columns <= STAGED_TILE;

/** One dispatch. */
export function launchStaged(
  { reducer, dtype, load, store, blocks, length, columns }: Blocks,
  shader: Shader,
): Launch {
  const { workgroupSize } = shader.target.tuning;
  const flat = flattened(load);
  const lead = leadOf(flat)?.address;
  const follows = lead && streams(flat, lead, 0) ? lead : undefined;
  const quads =
    !!follows &&
    loadsOf(flat).every((address) => !address.strides.at(-1) || keepsStepWith(flat, address, follows, 0));
  const [files] = declareReducer(shader, reducer, resultDType(load));
  shader.constants({ TILE: STAGED_TILE, QUADS: quads });
  declareSkew(shader, 'skew', flat, follows);
  shader.declareLoad('load', quads ? { ...flat, shifted: { lead } } : flat, quads ? 0 : undefined);
  shader.declareStore(store, undefined, dtype);
  const perGroup = Math.floor(STAGED_TILE / (length * columns));
  const threads = Math.ceil(blocks / perGroup) * workgroupSize;
  const passes = [{ threads, parameters: { blocks, perGroup, length, columns } }];
  return shader.launch({ files: [stagedFile, ...files], workgroupSize, passes });
}
