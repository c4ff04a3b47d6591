import matMulFile from '../../../shaders/matmul/registers.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, Pass } from '../../engine/backends/webgpu/launch.js';
import { runsAlong } from '../../engine/backends/webgpu/scheduling/rows.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { LONGEST_PRODUCT_RUN, SHORTEST_PRODUCT_RUN, WIDE_SIDE } from '../../engine/basics/tuning.js';
import { resultDType } from '../../engine/plan/program.js';
import type { MatMulSpec } from './index.js';
import { boundedPasses } from './passes.js';

/** A thread for each tile of the result. When those are too few, the steps are split among threads too. */
export function launchInRegisters({ left, right, store }: MatMulSpec, shader: Shader): Launch {
  const [output] = shader.outputs;
  const { busyThreads, loopingWorkgroupSize: workgroupSize } = shader.target.tuning;
  const [batches, rows, steps] = left.groups.map(sizeOf);
  const columns = sizeOf(right.groups[2]);
  const wide = Math.min(rows, columns) >= WIDE_SIDE && output.size >= 16 * busyThreads;
  const side = wide ? 8 : 4;
  const [down, across] = [rows, columns].map((length) => Math.ceil(length / side));
  const tiles = batches * down * across;
  const even = Math.ceil(steps / Math.ceil(busyThreads / tiles) / 4) * 4;
  const run = Math.min(Math.max(even, SHORTEST_PRODUCT_RUN), LONGEST_PRODUCT_RUN);
  const parts = Math.ceil(steps / run);

  const [leftAlong, rightAlong] = [left, right].map((program) => runsAlong(program, true));
  const dtype = resultDType(left);
  shader.constants({
    WIDE: wide,
    BLOCKS: wide ? 4 : 1,
    SPLIT: parts > 1,
    WHOLE_ROUNDS: wide && steps % 4 === 0,
    LEFT_ALONG: leftAlong,
    RIGHT_ALONG: rightAlong,
  });
  shader.declareValue(dtype);
  shader.declareLoad('left', left, leftAlong ? 2 : 1);
  shader.declareLoad('right', right, rightAlong ? 2 : 1);
  shader.declareStore(store, 2, dtype);

  const sizes = { rows, columns, steps, down, across, tiles, run, parts };
  const pass = (first: number, end: number, sumsParts = 0): Pass => ({
    threads: end - first,
    parameters: { first, end, sumsParts, ...sizes },
  });
  const passes = boundedPasses(tiles * parts, Math.min(run, steps) * side * side, pass);
  if (parts > 1) passes.push(pass(0, tiles, 1));
  const scratch = parts > 1 ? { type: 'Quad', bytes: tiles * parts * side * side * 4 } : undefined;
  return shader.launch({ files: [matMulFile], workgroupSize, passes, scratch });
}
