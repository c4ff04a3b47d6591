/** The schedule of a matrix product on hardware: a workgroup for each tile of the result. */

import tilesFile from '../../../shaders/matmul/tiles.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, Pass } from '../../engine/backends/webgpu/launch.js';
import { runsAlong } from '../../engine/backends/webgpu/scheduling/rows.js';
import { ceilPowerOfTwo, clamp } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { sizeOf } from '../../engine/basics/shape.js';
import {
  BUSY_PRODUCT_TILES,
  LONGEST_PRODUCT_RUN,
  MOST_PRODUCT_PARTS,
  PRODUCT_TILE,
  SHORTEST_PRODUCT_RUN,
  WARP,
} from '../../engine/basics/tuning.js';
import { resultDType } from '../../engine/plan/program.js';
import type { MatMulSpec } from './index.js';
import { boundedPasses } from './passes.js';

/** The threads along a row of a workgroup's grid, as in the shader. */
const ACROSS = 16;

/** One dispatch. When the tiles are too few or the steps too many, those are split among workgroups too, and a second adds up. */
export function launchTiledProduct({ left, right, store }: MatMulSpec, shader: Shader): Launch {
  const { workgroupSize } = shader.target.tuning;
  const [batches, rows, steps] = left.groups.map(sizeOf);
  const columns = sizeOf(right.groups[2]);
  const grid = [workgroupSize / ACROSS, ACROSS];
  const shares = [rows, columns].map((length, i) => Math.min(ceilPowerOfTwo(length / grid[i]), 4));
  const [height, width] = shares.map((share, i) => share * grid[i]);
  const room = 2 ** Math.floor(Math.log2(PRODUCT_TILE / (height + width)));
  const staged = clamp(ceilPowerOfTwo(steps), ACROSS, Math.min(room, 2 * WARP));
  const [down, across] = [Math.ceil(rows / height), Math.ceil(columns / width)];
  const tiles = batches * down * across;
  const wanted = tiles < BUSY_PRODUCT_TILES ? Math.ceil(MOST_PRODUCT_PARTS / tiles) : 1;
  const run = clamp(
    Math.ceil(steps / wanted / staged) * staged,
    2 * SHORTEST_PRODUCT_RUN,
    LONGEST_PRODUCT_RUN,
  );
  const parts = Math.ceil(steps / run);
  const dtype = resultDType(left);
  shader.constants({
    ROWS: shares[0],
    COLUMNS: shares[1],
    STEPS: staged,
    SPLIT: parts > 1,
    NARROW: rows < height || columns < width || steps < staged,
    LEFT_BY_STEPS: runsAlong(left, true),
    RIGHT_BY_STEPS: !runsAlong(right, true),
  });
  shader.declareValue(dtype);
  shader.declareLoad('left', left);
  shader.declareLoad('right', right);
  shader.declareStore(store, undefined, dtype);

  const size = batches * rows * columns;
  const sizes = { rows, columns, steps, down, across, tiles, run, parts, size };
  const pass = (first: number, end: number, addsParts = 0): Pass => ({
    threads: (end - first) * workgroupSize,
    parameters: { first, end, addsParts, ...sizes },
  });
  const passes = boundedPasses(tiles * parts, Math.min(run, steps) * height * width, pass);
  if (parts > 1) passes.push(pass(0, Math.ceil(size / ACROSS), 1));
  const scratch = parts > 1 ? { type: 'Value', bytes: 4 * parts * size } : undefined;
  return shader.launch({ files: [tilesFile], workgroupSize, passes, scratch });
}
