/** The schedule of a sort on hardware: tiles are sorted in workgroup memory, and then merged, a tile at a time. */

import globalFile from '../../../shaders/sort/global.wgsl?raw';
import localFile from '../../../shaders/sort/local.wgsl?raw';
import tilesFile from '../../../shaders/sort/tiles.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import type { Launch, Pass, ShaderFactory } from '../../engine/backends/webgpu/launch.js';
import { runsAlong } from '../../engine/backends/webgpu/scheduling/rows.js';
import { ceilPowerOfTwo, clamp, fittedTo } from '../../engine/backends/webgpu/scheduling/sizes.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { SORT_PAIRS_PER_THREAD } from '../../engine/basics/tuning.js';
import { resultDType } from '../../engine/plan/program.js';
import type { SortSpec } from './index.js';

/** The phases of a merge, with the numbers that the shader gives them. */
enum Phase {
  FindStarts,
  MergeTiles,
}

/** One dispatch for rows that fit a tile, and two more for each doubling beyond. */
export function launchTileSort({ load, store }: SortSpec, factory: ShaderFactory): Launch[] {
  const { tuning } = factory.target;
  const [rows, length] = load.groups.map(sizeOf);
  const workgroupSize = clamp(
    ceilPowerOfTwo(length / SORT_PAIRS_PER_THREAD),
    fittedTo(tuning, load).workgroupSize,
    tuning.workgroupSize,
  );
  const dtype = resultDType(load, 1);
  const tile = SORT_PAIRS_PER_THREAD * workgroupSize;
  const tiles = Math.ceil(length / tile);
  const newShader = (stores: boolean): Shader => {
    const shader = factory.shader();
    shader.constants({ SHARE: SORT_PAIRS_PER_THREAD, WHOLE: tiles === 1 });
    shader.declareValue(dtype);
    if (stores) shader.declareStore(store, undefined, dtype);
    return shader;
  };
  const size = rows * length;
  const scratch = tiles > 1 ? { type: 'vec2u', bytes: 8 * (2 * size + rows * tiles) } : undefined;

  const local = newShader(tiles === 1);
  local.declareLoad('load', load);
  const room = Math.min(SORT_PAIRS_PER_THREAD * ceilPowerOfTwo(length / SORT_PAIRS_PER_THREAD), tile);
  const rowsPerTile = tile / room;
  const parameters = { rows, length, tiles, room, rowsPerTile, rowsFirst: runsAlong(load, true) ? 0 : 1 };
  const threads = Math.ceil(rows / rowsPerTile) * tiles * workgroupSize;
  const first = local.launch({
    files: [tilesFile, localFile],
    workgroupSize,
    passes: [{ threads, parameters }],
    scratch,
  });
  if (tiles === 1) return [first];

  const passes: Pass[] = [];
  for (let width = tile, source = 0; width < length; width *= 2, source = size - source) {
    const sizes = {
      rows,
      length,
      tiles,
      width,
      source,
      destination: size - source,
      starts: 2 * size,
      isLast: +(2 * width >= length),
    };
    passes.push(
      { threads: rows * tiles, parameters: { phase: Phase.FindStarts, ...sizes } },
      { threads: rows * tiles * workgroupSize, parameters: { phase: Phase.MergeTiles, ...sizes } },
    );
  }
  return [first, newShader(true).launch({ files: [tilesFile, globalFile], workgroupSize, passes, scratch })];
}
