import serialFile from '../../../shaders/compact/serial.wgsl?raw';
import stagedFile from '../../../shaders/compact/staged.wgsl?raw';
import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { fittedTo } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { isPacked } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { COMPACT_BLOCK } from '../../engine/basics/tuning.js';
import type { CompactSpec } from './index.js';

/** One dispatch: on hardware with a thread for each quad, and for a software adapter with one for each block. */
export function launchCompact({ ends, load }: CompactSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  const { cooperates, workgroupSize, loopingWorkgroupSize } = fittedTo(shader.target.tuning, load);
  const { dtype } = factory.output;
  const [blocks, count] = [ends, load].map(({ groups }) => sizeOf(groups[0]));
  shader.constants({ BLOCK: COMPACT_BLOCK, OVERWRITES: !isPacked(dtype) });
  shader.declareValue(dtype);
  shader.declareWrite();
  shader.declareLoad('endOf', ends);
  shader.declareLoad('load', load, 0);
  const parameters = { count, blocks };
  const schedule = cooperates
    ? { files: [stagedFile], workgroupSize, passes: [{ threads: Math.ceil(count / 4), parameters }] }
    : { files: [serialFile], workgroupSize: loopingWorkgroupSize, passes: [{ threads: blocks, parameters }] };
  return { launches: [shader.launch(schedule)] };
}
