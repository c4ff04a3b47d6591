import compactFile from '../../../shaders/compact/serial.wgsl?raw';
import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { isPacked } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { COMPACT_BLOCK } from '../../engine/basics/tuning.js';
import type { CompactSpec } from './index.js';

/** One dispatch, with a thread for each block. */
export function launchCompact({ ends, load }: CompactSpec, factory: ShaderFactory): Work {
  const shader = factory.shader();
  const { output } = factory;

  const { loopingWorkgroupSize: workgroupSize, avoidsBranches } = shader.target.tuning;
  shader.constants({ BLOCK: COMPACT_BLOCK, OVERWRITES: avoidsBranches && !isPacked(output.dtype) });
  shader.declareWrite();
  shader.declareLoad('endOf', ends);
  shader.declareLoad('load', load, 0);
  const passes = [{ threads: sizeOf(ends.groups[0]), parameters: { count: sizeOf(load.groups[0]) } }];
  return { launches: [shader.launch({ files: [compactFile], workgroupSize, passes })] };
}
