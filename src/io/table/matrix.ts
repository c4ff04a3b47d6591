/** Puts columns of a table side by side. */

import {
  allocate,
  type DType,
  dtypes,
  fits,
  isComplex,
  isExtended,
  isInexact,
  promote,
  type TypedArray,
} from '../../engine/basics/dtype.js';
import { outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { encode } from '../../engine/basics/words.js';
import { checkSize } from '../../engine/graph/node.js';
import type { HostArray } from '../arrays/host-array.js';
import { type Column, type FlatColumn, hasDType, type NumberColumn, numbersOf, wordsOf } from './column.js';
import { regularPart } from './lists.js';

/** The numbers of a column, of which each row has `width`. */
interface Block {
  readonly name: string;
  readonly dtype: DType;
  readonly values: TypedArray | Float64Array;
  readonly width: number;
  readonly leaf: FlatColumn;
}

/** Rows are filled this many at a time, so that what one column leaves in the cache serves the next. */
const TILE_ROWS = 256;

/** Whether `toTensor()` takes a column. It takes one that only looks numeric too, so as to refuse it aloud. */
export function isNumeric(column: Column): boolean {
  const leaf = regularPart(column)?.leaf;
  return !!leaf && (!!numbersOf(leaf) || (leaf.type === 'text' && !!leaf.looksNumeric));
}

function blockOf(name: string, column: Column): Block {
  const part = regularPart(column);
  if (!part) {
    throw wrongType(
      `the column ${show(name)} holds lists of different lengths. Take it with column(), or leave it out.`,
    );
  }
  const { leaf, shape } = part;
  const values = numbersOf(leaf);
  if (values)
    return { name, values, leaf, dtype: hasDType(leaf) ? leaf.type : 'float32', width: sizeOf(shape) };
  const encoder = leaf.type === 'date' ? ' with a DateEncoder' : '';
  const reason =
    leaf.type === 'text' && leaf.reason
      ? `: ${leaf.reason}`
      : `. Encode it first${encoder}, or leave it out.`;
  throw wrongType(
    `the column ${show(name)} holds ${leaf.type === 'text' ? 'text' : 'dates'}, not numbers${reason}`,
  );
}

function commonDType(blocks: readonly Block[]): DType {
  const types = new Set(blocks.map(({ dtype }) => dtype));
  const extended = [...types].find(isExtended);
  if (extended) return [...types].reduce(promote, extended);
  // Bytes fit whatever they are joined with.
  for (const narrow of ['bool', 'uint8'] as const) if (types.size > 1) types.delete(narrow);
  return types.size === 1 ? [...types][0] : 'float32';
}

function checkFits({ name, dtype: own, values, width }: Block, dtype: DType): void {
  if (isComplex(own) && !isComplex(dtype))
    throw wrongType(`the column ${show(name)} is complex, which ${dtype} cannot hold.`);
  const at = own === dtype || isInexact(dtype) ? -1 : values.findIndex((value) => !fits(value, dtype));
  if (at < 0) return;
  throw outOfRange(
    `row ${Math.floor(at / width)} of column ${show(name)} is ${values[at]}, which ${dtype} cannot hold.`,
  );
}

/** The numbers of a block as the words of `dtype`, of which each row has `width`. */
function inWords({ values, width, dtype: own, leaf }: Block, dtype: DType): Pick<Block, 'values' | 'width'> {
  if (!isExtended(dtype)) return { values, width };
  const words = own === dtype ? wordsOf(leaf as NumberColumn) : encode(values, dtype);
  return { values: words, width: width * dtypes[dtype].lanes };
}

/** The matrix of these columns, in the dtype `wanted`, or else the one that they share, or else float32. */
export function matrixOf(
  columns: readonly (readonly [name: string, column: Column])[],
  rowCount: number,
  wanted: DType | undefined,
): HostArray {
  const blocks = columns.map(([name, column]) => blockOf(name, column));
  const dtype = wanted ?? commonDType(blocks);
  const shape = [rowCount, blocks.reduce((sum, { width }) => sum + width, 0)];
  const total = shape[1] * dtypes[dtype].lanes;
  const matrix = allocate(dtype, checkSize(shape, dtype));
  for (const block of blocks) checkFits(block, dtype);
  const parts = blocks.map((block) => inWords(block, dtype));
  for (let top = 0; top < rowCount; top += TILE_ROWS) {
    const bottom = Math.min(top + TILE_ROWS, rowCount);
    let left = 0;
    for (const { values, width } of parts) {
      for (let row = top; row < bottom; row++)
        for (let i = 0; i < width; i++) matrix[row * total + left + i] = values[row * width + i];
      left += width;
    }
  }
  return { dtype, shape, values: matrix };
}
