/** The gaps in columns: finding them, making them NaN, and filling them. */
import { fits, isFloat } from '../../engine/basics/dtype.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { tensor } from '../../ops/creation/creation.js';
import { equal, isNaN as isNan, logicalOr, where } from '../../ops/math/logic.js';
import type { Category } from '../categories/category.js';
import { type Block, mapBlocks } from '../data/blocks.js';
import {
  blocksFrame,
  type Column,
  columnsFrame,
  type Frame,
  numbersSpelledBy,
  withNumbers,
  withStage,
} from '../data/frame.js';
import { isFloat32, standIn } from '../data/rounding.js';
import { mergedWide } from '../data/wide.js';

/** `marker` as `x` would hold it, unless no value of `x` can be it. */
function markerIn({ dtype }: Tensor, marker: Category): number | undefined {
  if (typeof marker !== 'number') return undefined;
  if (dtype !== 'float32') return fits(marker, dtype) ? marker : undefined;
  return isFloat32(standIn(marker)) ? standIn(marker) : undefined;
}

/** Where `x` is NaN or `marker`. */
export function gapsOnDevice(x: Tensor, marker: Category): Tensor {
  const held = markerIn(x, marker);
  return held === undefined ? isNan(x) : logicalOr(isNan(x), equal(x, held));
}

/** Whether a host value is missing or `marker`. One of the two may have been through float32. */
const isGap = (value: unknown, marker: Category): boolean =>
  value == null ||
  Number.isNaN(value) ||
  (typeof value === 'bigint' ? Number(value) : value) === marker ||
  (typeof marker === 'number' &&
    typeof value === 'number' &&
    (standIn(value) === marker || value === standIn(marker)));

/** For each value of a column, whether it is a gap. */
export const gapsOf = (column: Column, marker: Category): Tensor | boolean[] =>
  column instanceof Tensor ? gapsOnDevice(column, marker) : gapsOnHost(column, marker);

/** For each value on the host, whether it is a gap, as it is or as the number that it spells. */
export function gapsOnHost(column: ArrayLike<unknown>, marker: Category): boolean[] {
  const numbers = numbersSpelledBy(column);
  return Array.from(
    column,
    (value, row) => isGap(value, marker) || (!!numbers && isGap(numbers[row], marker)),
  );
}

/** The fill for text, where none is given. */
export const MISSING_TEXT = 'missing_value';

function fillOnHost(column: ArrayLike<unknown>, marker: Category, value: Category): Column {
  // Among float32 values, a fill of 0.1 must be their 0.1.
  const fill = column instanceof Float32Array && typeof value === 'number' ? standIn(value) : value;
  const gaps = gapsOnHost(column, marker);
  const filled = Array.from(column, (cell, row) => (gaps[row] ? fill : cell));
  // Whole numbers that a table holds as text for their size stay numbers too, and so does a fill learnt from such.
  const isTyped = ArrayBuffer.isView(column) && typeof value === 'string' && /^-?\d+(\.0*)?$/.test(value);
  const numbers = isTyped ? (column as ArrayLike<number>) : numbersSpelledBy(column);
  const number = value === MISSING_TEXT ? 0 : Number(value);
  if (!numbers || (typeof value === 'string' && Number.isNaN(number))) return filled;
  return withNumbers(
    filled,
    Float64Array.from(numbers, (cell, row) => (gaps[row] ? number : Number(cell))),
  );
}

/** A column of any values, with `value` in its gaps. */
export function fillColumn(column: Column, marker: Category, value: Category, label: string): Column {
  if (!(column instanceof Tensor)) return fillOnHost(column, marker, value);
  if (typeof value !== 'number')
    throw wrongType(`${label} holds numbers, but is to be filled with the text ${show(value)}.`);
  const mayHaveGaps = isFloat(column.dtype) || markerIn(column, marker) !== undefined;
  return mayHaveGaps ? where(gapsOnDevice(column, marker), value, column) : column;
}

/** The numbers of `frame`, with NaN for every gap. */
export function withNanGaps(frame: Frame, marker: Category): Frame {
  if (marker === null) return frame;
  if (typeof marker === 'string') {
    const columns = upTo(frame.width).map(
      (place) => () => fillColumn(frame.column(place), marker, Number.NaN, ''),
    );
    return columnsFrame(frame.rowCount, columns, frame.names);
  }
  const floats = (x: Tensor): Tensor => where(gapsOnDevice(x, marker), Number.NaN, x);
  const blocks = frame.blocks?.();
  if (!blocks) return withStage(frame, { parameters: [], apply: floats });
  const marked = mapBlocks<Block>(blocks, {
    host: (values) => values.map((value) => (isGap(value, marker) ? Number.NaN : value)),
    floats,
    wide(block) {
      const values = mergedWide(block);
      if (values.dtype === 'float32') return floats(values);
      const fills = upTo(values.shape[1]).fill(Number.NaN);
      return { values, gaps: { mask: gapsOnDevice(values, marker), fills } };
    },
  });
  return blocksFrame(frame.rowCount, marked, frame.names);
}

/** The numbers of `frame`, with each column's fill for NaN. */
export function withFills(frame: Frame, fills: readonly number[]): Frame {
  const apply = (x: Tensor, [values]: readonly Tensor[]): Tensor => where(isNan(x), values, x);
  const blocks = frame.blocks?.();
  if (!blocks) return withStage(frame, { parameters: [fills], apply });
  const filled = mapBlocks<Block>(blocks, {
    host: (values, place) => values.map((value) => (Number.isNaN(value) ? fills[place] : value)),
    floats: (x, share) => apply(x, [tensor(share(fills))]),
    wide: ({ values, gaps }, share) => ({
      values,
      gaps: gaps && {
        mask: gaps.mask,
        fills: share(fills).map((fill, i) => (Number.isNaN(gaps.fills[i]) ? fill : gaps.fills[i])),
      },
    }),
  });
  return blocksFrame(frame.rowCount, filled, frame.names);
}
