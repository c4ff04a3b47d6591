/** A table's columns as they are held on the host. */

import type { DType, TypedArray } from '../../engine/basics/dtype.js';
import { isExtended } from '../../engine/basics/dtype.js';
import { show } from '../../engine/basics/errors.js';
import { toTypedArray } from '../../engine/basics/host-values.js';

/** What a column holds. Those of a dtype come out as tensors, text and dates as arrays, and lists as either. */
export type ColumnType = DType | 'text' | 'date' | 'list';

interface Noted {
  /** What the reader decided about the column that a user may not expect. */
  readonly note?: string;
}

/** Numbers or booleans. */
export interface NumberColumn extends Noted {
  readonly type: DType;
  /** One for each row, also where the dtype takes two words: of complex numbers the real parts, and of int64 the nearest doubles. */
  readonly values: TypedArray | Float64Array;
  /** The values of an int64 column. */
  readonly wholes?: BigInt64Array;
  /** The other parts of a complex column. */
  readonly imaginary?: Float32Array;
  /** The numbers before rounding, if float32 has changed large ones. */
  readonly exact?: Float64Array;
}

/** Strings, with null for a missing one. */
export interface TextColumn extends Noted {
  readonly type: 'text';
  readonly values: readonly (string | null)[];
  /** The numbers that the strings spell, if these are whole and text only because no dtype holds them. */
  readonly exact?: Float64Array;
  /** Why it is not a column of numbers, with the place and the option that would make it one. */
  readonly reason?: string;
  /** Whether a user would take it for one, and so miss it in a tensor of all the numbers. */
  readonly looksNumeric?: boolean;
}

/** Milliseconds since 1970, with NaN for a missing date. */
interface DateColumn extends Noted {
  readonly type: 'date';
  readonly values: Float64Array;
}

/** A list in each row. */
export interface ListColumn extends Noted {
  readonly type: 'list';
  /** The items of all the lists, one list after another. */
  readonly items: Column;
  /** Row `i` has the items from `splits[i]` to before `splits[i + 1]`. */
  readonly splits: Int32Array;
  /** The length of every list, or nothing if the column is ragged. */
  readonly width: number | undefined;
}

/** A column with one value in each row. */
export type FlatColumn = NumberColumn | TextColumn | DateColumn;

/** The values of one column. */
export type Column = FlatColumn | ListColumn;

/** Names a value by its row, as in "line 3, column 'age': '4.5'". */
export type Locate = (row: number) => string;

/** The option that gives a column a type, as a user would write it. */
export const typesOption = (name: string, type: ColumnType): string => `types: {${show(name)}: '${type}'}`;

/** Whether a column is of a dtype. */
export const hasDType = (column: Column): column is NumberColumn =>
  column.type !== 'text' && column.type !== 'date' && column.type !== 'list';

/** The numbers of a column with all the digits that it has, if it holds numbers. */
export function numbersOf(column: Column): TypedArray | Float64Array | undefined {
  if (hasDType(column)) return column.exact ?? column.values;
  return column.type === 'text' ? column.exact : undefined;
}

/** The values of a column as the words of its dtype. */
export function wordsOf({ type, values, wholes, imaginary }: NumberColumn): TypedArray {
  if (!isExtended(type)) return values as TypedArray;
  const words = toTypedArray({ shape: [values.length], values, exact: wholes, dtype: undefined }, type);
  imaginary?.forEach((part, row) => {
    words[2 * row + 1] = part;
  });
  return words;
}

/** `column` with one more note. */
export const withNote = <T extends Column>(column: T, note: string | undefined): T =>
  note ? { ...column, note: column.note ? `${column.note} ${note}` : note } : column;

type Values = FlatColumn['values'] | BigInt64Array;

function withValues(column: FlatColumn, change: (values: Values) => Values): FlatColumn {
  const changed = (['values', 'exact', 'wholes', 'imaginary'] as const).flatMap((key) => {
    const values = (column as NumberColumn)[key];
    return values ? [[key, change(values)]] : [];
  });
  return { ...column, ...Object.fromEntries(changed) };
}

/** A copy of some rows of `column`. */
export function sliceColumn(column: Column, start: number, end: number): Column {
  if (column.type !== 'list') return withValues(column, (values) => values.slice(start, end));
  const { splits, items } = column;
  return {
    ...column,
    items: sliceColumn(items, splits[start], splits[end]),
    splits: splits.slice(start, end + 1).map((split) => split - splits[start]),
  };
}

/** A copy of the rows at these positions, which are in range and distinct. */
export function takeFromColumn(column: Column, rows: Int32Array): Column {
  if (column.type !== 'list') {
    return withValues(column, (values) => {
      const taken = values.slice(0, rows.length);
      for (let i = 0; i < rows.length; i++) (taken as unknown[])[i] = values[rows[i]];
      return taken;
    });
  }
  const splits = new Int32Array(rows.length + 1);
  for (const [i, row] of rows.entries())
    splits[i + 1] = splits[i] + column.splits[row + 1] - column.splits[row];
  const places = new Int32Array(splits[rows.length]);
  for (const [i, row] of rows.entries())
    for (let at = splits[i]; at < splits[i + 1]; at++) places[at] = column.splits[row] + at - splits[i];
  return { ...column, splits, items: takeFromColumn(column.items, places) };
}
