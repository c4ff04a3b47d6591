/** Columns of lists: their lengths as a file is read, and what a user gets of them. */
import { MAX_RANK } from '../../engine/basics/shape.js';
import { type Column, type FlatColumn, type ListColumn, takeFromColumn } from './column.js';

/** The length of a list that is missing. */
export const NO_LIST = -1;

/** The lengths of the lists at one depth of a column. */
export class ListLevel {
  readonly lengths: number[] = [];

  get count(): number {
    return this.lengths.length;
  }

  get hasGaps(): boolean {
    return this.lengths.includes(NO_LIST);
  }

  /** The length that all its lists share with those of a stream's earlier `widths`, if they do. */
  widthAfter(widths: readonly (number | undefined)[] | undefined, depth: number): number | undefined {
    const width =
      widths && depth < widths.length ? widths[depth] : this.lengths.find((length) => length >= 0);
    return this.lengths.every((length) => length === width || length === NO_LIST) ? width : undefined;
  }

  noteOnGaps(place: (row: number) => string): string | undefined {
    if (!this.hasGaps) return undefined;
    const where = place(this.lengths.indexOf(NO_LIST));
    return `${where} has no list. Among equally long lists of numbers it is a row of NaN, and else it is empty.`;
  }

  /** A list that is still missing is empty, and so makes the column ragged. */
  finish(width: number | undefined): Pick<ListColumn, 'splits' | 'width'> {
    const { lengths } = this;
    const splits = new Int32Array(lengths.length + 1);
    for (let i = 0; i < lengths.length; i++) splits[i + 1] = splits[i] + Math.max(lengths[i], 0);
    return { splits, width: width && this.hasGaps ? undefined : width };
  }
}

/** A column's values and the shape of those in one row, unless its lists are ragged. */
export function regularPart(column: Column): { leaf: FlatColumn; shape: number[] } | undefined {
  if (column.type !== 'list') return { leaf: column, shape: [] };
  const inner = regularPart(column.items);
  if (!inner || column.width === undefined || inner.shape.length + 2 > MAX_RANK) return undefined;
  return { leaf: inner.leaf, shape: [column.width, ...inner.shape] };
}

/** The items of `column`, cut into its rows. */
export const nested = <T>({ splits }: ListColumn, items: readonly T[]): T[][] =>
  Array.from(splits.subarray(1), (end, row) => items.slice(splits[row], end));

/** One column for each of the `width` values that `leaf` has in a row. */
export function itemColumns(leaf: FlatColumn, rowCount: number, width: number): Column[] {
  const places = new Int32Array(rowCount);
  return Array.from({ length: width }, (_, place) => {
    for (let row = 0; row < rowCount; row++) places[row] = row * width + place;
    return takeFromColumn(leaf, places);
  });
}
