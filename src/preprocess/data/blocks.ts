/** Numbers that have not been rounded to float32 yet, as blocks of columns that lie side by side. */
import { allocate, isExtended, isPacked } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import { fromHost } from '../../engine/graph/node.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { cast } from '../../ops/creation/creation.js';
import { isNaN as isNan } from '../../ops/math/logic.js';
import { concat, stack } from '../../ops/shapes/joining.js';
import { stretchOf } from '../../ops/shapes/views.js';
import { pickWide, roundedWide, type WideMatrix } from './wide.js';

/** One column on the host, a float32 matrix, or a matrix of integers or doubles. */
export type Block = Float64Array | Tensor | WideMatrix;

/** Of a list with an item for each of all the columns, the items of one block. */
export type Share = <T>(list: readonly T[]) => T[];

/** What to do with each kind of block. */
export interface Cases<T> {
  host(values: Float64Array, place: number): T;
  floats(x: Tensor, share: Share): T;
  wide(block: WideMatrix, share: Share): T;
}

/** Whether `x` has numbers that are too wide for float32. */
export const isWide = ({ dtype }: Tensor): boolean => dtype !== 'float32' && !isPacked(dtype);

/** The block of a matrix. int64 counts as doubles, as it does on the host. */
export function blockOf(x: Tensor): Block {
  if (!isWide(x)) return cast(x, 'float32');
  if (!isExtended(x.dtype)) return { values: x };
  const values = cast(x, 'float64');
  return { values, gaps: { mask: isNan(values), fills: upTo(x.shape[1]).fill(Number.NaN) } };
}

/** The number of columns in a block. */
export const widthOf = (block: Block): number =>
  block instanceof Float64Array ? 1 : (block instanceof Tensor ? block : block.values).shape[1];

/** The result of its case for each block. */
export function mapBlocks<T>(blocks: readonly Block[], cases: Cases<T>): T[] {
  let next = 0;
  return blocks.map((block) => {
    const [start, end] = [next, next + widthOf(block)];
    next = end;
    if (block instanceof Float64Array) return cases.host(block, start);
    const share: Share = (list) => list.slice(start, end);
    return block instanceof Tensor ? cases.floats(block, share) : cases.wide(block, share);
  });
}

/** The column at `place`, as a block. */
export function blockAt(blocks: readonly Block[], place: number): Block {
  let [i, within] = [0, place];
  while (within >= widthOf(blocks[i])) within -= widthOf(blocks[i++]);
  const block = blocks[i];
  if (widthOf(block) === 1) return block;
  return block instanceof Tensor ? stretchOf(block, 1, within, 1) : pickWide(block as WideMatrix, [within]);
}

/** Vectors side by side. If all are on the host they are joined there, and take one upload and no dispatch. */
export function sideBySide(
  columns: readonly (Tensor | Float64Array | Int32Array)[],
  rowCount: number,
  dtype: 'float32' | 'int32',
): Tensor {
  if (columns.some((column) => column instanceof Tensor))
    return stack(
      columns.map((column) => cast(column, dtype)),
      1,
    );
  const width = columns.length;
  const values = allocate(dtype, rowCount * width);
  (columns as Float64Array[]).forEach((column, place) => {
    for (let row = 0; row < rowCount; row++) values[row * width + place] = column[row];
  });
  return new Tensor(fromHost(values, dtype, [rowCount, width]));
}

/** All the blocks in one float32 matrix. Neighbours on the host share an upload. */
export function roundedBlocks(blocks: readonly Block[], rowCount: number): Tensor {
  const runs: (Float64Array[] | Tensor)[] = [];
  for (const block of blocks) {
    const last = runs.at(-1);
    if (!(block instanceof Float64Array)) runs.push(block instanceof Tensor ? block : roundedWide(block));
    else if (Array.isArray(last)) last.push(block);
    else runs.push([block]);
  }
  const parts = runs.map((run) => (Array.isArray(run) ? sideBySide(run, rowCount, 'float32') : run));
  return parts.length > 1 ? concat(parts, 1) : (parts[0] ?? sideBySide([], rowCount, 'float32'));
}
