import matMulFile from '../../../../shaders/matmul.wgsl?raw';
import { sizeOf } from '../../../core/shape.js';
import { type MatMulKernel, resultDType } from '../../../plan/kernel.js';
import { declareLoad, declareStore, type Output, runsAlong } from '../codegen/functions.js';
import type { Launch, Pass, Shader } from '../codegen/shader.js';

/** The steps of one thread: enough to repay a partial product, and few enough to bound its loop and rounding. */
const [SHORTEST_RUN, LONGEST_RUN] = [128, 8192];
/** Drivers stop a dispatch that runs too long, so one does at most this many multiplications. */
const MAX_PRODUCTS = 2 ** 34;
/** From this side on, a matrix fills wide tiles well. */
const WIDE_SIDE = 64;

/** A thread for each tile of the result. When those are too few, the steps are split among threads too. */
export function launchMatMul({ left, right, store }: MatMulKernel, output: Output, shader: Shader): Launch {
  const { busyThreads, loopingWorkgroupSize: workgroupSize } = shader.target.tuning;
  const [batches, rows, steps] = left.groups.map(sizeOf);
  const columns = sizeOf(right.groups[2]);
  const wide = Math.min(rows, columns) >= WIDE_SIDE && output.size >= 16 * busyThreads;
  const side = wide ? 8 : 4;
  const [down, across] = [rows, columns].map((length) => Math.ceil(length / side));
  const tiles = batches * down * across;
  const even = Math.ceil(steps / Math.ceil(busyThreads / tiles) / 4) * 4;
  const run = Math.min(Math.max(even, SHORTEST_RUN), LONGEST_RUN);
  const parts = Math.ceil(steps / run);

  const [leftAlong, rightAlong] = [left, right].map((program) => runsAlong(program, true));
  const dtype = resultDType(left);
  shader.constants({
    WIDE: wide,
    BLOCKS: wide ? 4 : 1,
    SPLIT: parts > 1,
    LEFT_ALONG: leftAlong,
    RIGHT_ALONG: rightAlong,
  });
  shader.declareValue(dtype);
  declareLoad(shader, 'left', left, leftAlong ? 2 : 1);
  declareLoad(shader, 'right', right, rightAlong ? 2 : 1);
  declareStore(shader, store, output, 2, dtype);

  const sizes = { rows, columns, steps, down, across, tiles, run, parts };
  const pass = (first: number, end: number, sumsParts: number): Pass => ({
    threads: end - first,
    parameters: { first, end, sumsParts, ...sizes },
  });
  const most = Math.floor(MAX_PRODUCTS / (Math.min(run, steps) * side * side));
  const passes: Pass[] = [];
  for (let first = 0; first < tiles * parts; first += most)
    passes.push(pass(first, Math.min(first + most, tiles * parts), 0));
  if (parts === 1) return shader.launch({ files: [matMulFile], workgroupSize, passes });
  const scratch = { type: 'Tile', bytes: tiles * parts * side * side * 4 };
  return shader.launch({
    files: [matMulFile],
    workgroupSize,
    passes: [...passes, pass(0, tiles, 1)],
    scratch,
  });
}
