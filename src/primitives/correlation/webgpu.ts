import registersFile from '../../../shaders/correlation/registers.wgsl?raw';
import tilesFile from '../../../shaders/correlation/tiles.wgsl?raw';
import type { ShaderFactory, Work } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { resultDType } from '../../engine/plan/program.js';
import { boundedPasses } from '../matmul/passes.js';
import type { CorrelationSpec } from './index.js';
import { MOST_TAPS, QUADS, SHORTEST_TILED_ROW } from './tuning.js';

/** One dispatch, with a task for each block of a row's results. On hardware a workgroup takes a task, and else a thread. */
export function launchCorrelation(
  { start, signal, taps, store }: CorrelationSpec,
  factory: ShaderFactory,
): Work {
  const shader = factory.shader();
  const { cooperates, workgroupSize } = shader.target.tuning;
  const [length, width, count] = [signal, taps, store].map(({ groups }) => sizeOf(groups[1]));
  const isTiled = cooperates && count >= SHORTEST_TILED_ROW;
  const quads = cooperates ? 1 : QUADS;
  const threadsPerTask = isTiled ? workgroupSize : 1;
  const block = 4 * quads * threadsPerTask;
  const blocks = Math.ceil(count / block);
  const dtype = resultDType(signal);
  shader.constants({ QUADS: quads, MOST_TAPS });
  shader.declareValue(dtype);
  shader.declareLoad('signal', signal);
  shader.declareLoad('tap', taps);
  shader.declareStore(store, isTiled ? undefined : 1, dtype);
  const passes = boundedPasses(sizeOf(store.groups[0]) * blocks, block * width, (first, end) => ({
    threads: (end - first) * threadsPerTask,
    parameters: { first, end, blocks, start: start >>> 0, length, width, count },
  }));
  return {
    launches: [shader.launch({ files: [isTiled ? tilesFile : registersFile], workgroupSize, passes })],
  };
}
