/** Makes a frame of whatever a user has. */
import { isComplex } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { isList, type NumericArray } from '../../engine/basics/host-values.js';
import { upTo } from '../../engine/basics/shape.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { isRecord } from '../../io/names.js';
import type { Table } from '../../io/table/table.js';
import { toSparse } from '../../kinds/sparse/pattern.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { cast, clone } from '../../ops/creation/creation.js';
import { type Column, columnsFrame, type Frame, isNumeric, tensorFrame } from './frame.js';
import { sparseFrame } from './sparse-frame.js';
import { tableFrame } from './table-frame.js';

/** One value of a row. NaN, null and undefined are missing. */
export type Cell = number | boolean | string | Date | null | undefined;

/**
 * What a preprocessor takes: a matrix, a `Table`, rows as arrays or as objects, an object of columns, or a list of
 * strings or dates, which is one column.
 */
export type Data =
  | TensorLike
  | SparseTensor
  | Table
  | readonly (readonly Cell[])[]
  | readonly Readonly<Record<string, Cell>>[]
  | Readonly<Record<string, Tensor | NumericArray | readonly Cell[]>>
  | readonly (string | null)[]
  | readonly (Date | null)[];

/** Knows a table by its members, so that this entry need not hold the class. */
export const isTable = (value: unknown): value is Table =>
  typeof (value as Table | null)?.toTensor === 'function' && Array.isArray((value as Table).names);

/** A copy of the first `length` items of a list, of its own kind. The `slice` of a Node Buffer would be a view. */
export const copyOf = (list: ArrayLike<unknown>, length = list.length): unknown[] =>
  Array.isArray(list)
    ? list.slice(0, length)
    : (Uint8Array.prototype.slice.call(list, 0, length) as unknown as unknown[]);

function notAMatrix(shape: readonly number[]): Error {
  const hint = shape.length === 1 ? ' For one column use shape [n, 1], and for one row [1, n].' : '';
  return invalid(`the data must be a matrix of rows and columns, got shape ${show(shape)}.${hint}`);
}

/** A tensor of the frame's own, with the values of `x`. */
function ownTensor(x: Tensor): Tensor {
  if (isComplex(x.dtype)) throw wrongType('the data is complex. Take real(), imag() or abs() of it first.');
  return x.dtype === 'float16' ? cast(x, 'float32') : clone(x);
}

/** Host columns are copied, as a fit goes on after its call has returned. */
function ofColumns(record: Record<string, unknown>): Frame {
  const names = Object.keys(record);
  const columns = names.map((name): Column => {
    const values = record[name];
    if (values instanceof Tensor && values.rank === 1) return ownTensor(values);
    if (isList(values)) return copyOf(values);
    throw wrongType(`the column ${show(name)} must be an array or a vector, got ${show(values)}.`);
  });
  const lengths = columns.map((column) => (column instanceof Tensor ? column.size : column.length));
  if (lengths.some((length) => length !== lengths[0]))
    throw invalid(`the columns ${show(names)} must be equally long, got lengths ${show(lengths)}.`);
  return columnsFrame(
    lengths[0] ?? 0,
    columns.map((column) => () => column),
    names,
  );
}

function ofObjects(rows: readonly unknown[]): Frame {
  const names = new Set<string>();
  for (const [i, row] of rows.entries()) {
    if (!isRecord(row)) throw wrongType(`row ${i} must be an object, as row 0 is, got ${show(row)}.`);
    for (const name of Object.keys(row)) names.add(name);
  }
  const cells = (name: string): unknown[] =>
    (rows as Record<string, unknown>[]).map((row) => (Object.hasOwn(row, name) ? row[name] : null));
  const columns = [...names].map(cells);
  return columnsFrame(
    rows.length,
    columns.map((column) => () => column),
    [...names],
  );
}

function ofArrays(rows: readonly ArrayLike<unknown>[]): Frame {
  const width = rows[0].length;
  const odd = rows.findIndex((row) => !isList(row) || row.length !== width);
  if (odd >= 0) throw invalid(`row ${odd} must have ${width} values, as row 0 has, got ${show(rows[odd])}.`);
  const columns = upTo(width).map((place) => rows.map((row) => row[place]));
  return columnsFrame(
    rows.length,
    columns.map((column) => () => column),
  );
}

function ofList(list: readonly unknown[]): Frame {
  if (isList(list[0])) return ofArrays(list as ArrayLike<unknown>[]);
  if (isRecord(list[0])) return ofObjects(list);
  const first = list.find((value) => value != null);
  if (isNumeric(first)) throw notAMatrix([list.length]);
  const column = list.slice();
  return columnsFrame(list.length, [() => column]);
}

/** The frame of a user's data. It owns its tensors, so the user may dispose theirs. */
export function toFrame(x: unknown): Frame {
  if (x instanceof Tensor || x instanceof SparseTensor) {
    const shape = x instanceof Tensor ? x.shape : x.denseShape;
    if (shape.length !== 2) throw notAMatrix(shape);
    return x instanceof Tensor ? tensorFrame(ownTensor(x)) : sparseFrame(toSparse(x));
  }
  if (isTable(x)) {
    const table = x.flat();
    return tableFrame(table, table.names, table.names);
  }
  if (Array.isArray(x)) return ofList(x);
  if (isList(x)) throw notAMatrix([x.length]);
  if (isRecord(x)) return ofColumns(x);
  const hint = x instanceof Promise ? ' Did you forget to await it?' : '';
  throw wrongType(`the data must be a matrix, a table or a list of rows, got ${show(x)}.${hint}`);
}
