import compactFile from '../../../../shaders/compact.wgsl?raw';
import { bytesOf } from '../../../core/dtype.js';
import { sizeOf } from '../../../core/shape.js';
import { COMPACT_BLOCK } from '../../../graph/primitive.js';
import type { CompactKernel } from '../../../plan/kernel.js';
import { declareLoad, type Output, WRITE_BYTE } from '../codegen/functions.js';
import type { Launch, Shader } from '../codegen/shader.js';

/** One dispatch, with a thread for each block. */
export function launchCompact({ ends, load }: CompactKernel, { dtype }: Output, shader: Shader): Launch {
  const { loopingWorkgroupSize: workgroupSize, avoidsBranches } = shader.target.tuning;
  const packed = bytesOf(dtype) === 1;
  shader.outputElement = packed ? 'atomic<u32>' : 'u32';
  shader.constants({ BLOCK: COMPACT_BLOCK, PACKED: packed, OVERWRITES: avoidsBranches && !packed });
  shader.declare(WRITE_BYTE);
  declareLoad(shader, 'endOf', ends);
  declareLoad(shader, 'load', load, 0);
  const passes = [{ threads: sizeOf(ends.groups[0]), parameters: { count: sizeOf(load.groups[0]) } }];
  return shader.launch({ files: [compactFile], workgroupSize, passes });
}
