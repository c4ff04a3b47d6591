/** The schedule of an expression on hardware when its loads and its store have their neighbours along different axes. */

import transposeFile from '../../../shaders/elementwise/transpose.wgsl?raw';
import type { Shader } from '../../engine/backends/webgpu/codegen/shader.js';
import { wgslType } from '../../engine/backends/webgpu/codegen/wgsl.js';
import type { Launch } from '../../engine/backends/webgpu/launch.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { TRANSPOSED_TILE, WARP } from '../../engine/basics/tuning.js';
import type { Address, Store } from '../../engine/plan/program.js';
import { loadsOf } from '../../engine/plan/program.js';

/** With their spare words, this many tiles fit workgroup memory. */
const MOST_TILES = 3;

/** The axis along which `address` has its nearest neighbours, if that is not the last, and they are much nearer there. */
function innerAxis({ strides, terms }: Address): number | undefined {
  const gaps = strides.map((stride) => Math.abs(stride) || Infinity);
  const nearest = Math.min(...gaps);
  const last = gaps[gaps.length - 1];
  return terms.length === 0 && last < Infinity && last >= 2 * nearest && nearest < WARP
    ? gaps.indexOf(nearest)
    : undefined;
}

/** One dispatch, if the expression has such loads. */
export function launchTransposing(store: Store, shader: Shader): Launch | undefined {
  const axis = loadsOf(store)
    .map(innerAxis)
    .find((found) => found !== undefined);
  if (axis === undefined) return undefined;
  const [shape] = store.groups;
  const program = { ...store, groups: [shape.slice(0, axis), [shape[axis]], shape.slice(axis + 1)] };
  const tiled = loadsOf(program)
    .filter((address) => innerAxis(address) === axis)
    .slice(0, MOST_TILES);
  const using = shader.declareHold(program, undefined, (address) => tiled.includes(address));
  const held = using.instructions.flatMap((step) =>
    step.kind === 'parameter'
      ? [{ name: using.parameters?.[step.index][0], type: wgslType(step.dtype) }]
      : [],
  );
  held.forEach(({ type }, i) => {
    shader.declare(`var<workgroup> tile${i}: array<${type}, ${TRANSPOSED_TILE + TRANSPOSED_TILE / 32}>;`);
  });
  shader.declare(
    `fn stash(place: u32) { ${held.map(({ name }, i) => `tile${i}[place] = ${name};`).join(' ')} }`,
  );
  shader.declare(
    `fn unstash(place: u32) { ${held.map(({ name }, i) => `${name} = tile${i}[place];`).join(' ')} }`,
  );
  shader.declareStore(using);

  const [blocks, rows, columns] = program.groups.map(sizeOf);
  // A side that does not fit is taken in whole lines.
  const side = (length: number, room: number): number =>
    length <= room ? length : Math.floor(room / WARP) * WARP || room;
  const narrow = Math.min(rows, columns, WARP);
  const tileRows = rows <= columns ? narrow : side(rows, Math.floor(TRANSPOSED_TILE / narrow));
  const tileColumns = side(columns, Math.floor(TRANSPOSED_TILE / tileRows));
  const tileBlocks = Math.floor(TRANSPOSED_TILE / (tileRows * tileColumns));
  const [down, across] = [Math.ceil(rows / tileRows), Math.ceil(columns / tileColumns)];
  const groups = Math.ceil(blocks / tileBlocks) * down * across;
  const { workgroupSize } = shader.target.tuning;
  const parameters = { groups, blocks, rows, columns, tileBlocks, tileRows, tileColumns, down, across };
  return shader.launch({
    files: [transposeFile],
    workgroupSize,
    passes: [{ threads: groups * workgroupSize, parameters }],
  });
}
