import { options } from '../../engine/basics/arguments.js';
import { checkDType, type DType } from '../../engine/basics/dtype.js';
import { attribute, invalid, show } from '../../engine/basics/errors.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { fromRowSplits } from '../../kinds/ragged/index.js';
import type { RaggedTensor } from '../../kinds/ragged/ragged-tensor.js';
import { adopt } from '../arrays/host-array.js';
import { strings, unknownName } from '../names.js';
import {
  type Column,
  type ColumnType,
  hasDType,
  type NumberColumn,
  numbersOf,
  takeFromColumn,
  wordsOf,
} from './column.js';
import { itemColumns, nested, regularPart } from './lists.js';
import { isNumeric, matrixOf } from './matrix.js';

/** Options of `Table.toTensor`. */
export interface ToTensorOptions {
  /** By default the dtype that the columns share, or else float32. */
  dtype?: DType;
}

/** A row of a column of lists that no tensor holds: lists of text or dates, or ragged lists inside lists. Those read as int64 hold bigints. */
export type ListRow = (number | string | Date | null | ListRow)[];

/** What a reader tells of a table besides its columns. */
export interface Remarks {
  readonly notes?: readonly string[];
  readonly indexNames?: readonly string[];
}

function plainValues(column: Column): ListRow {
  if (column.type === 'list') return nested(column, plainValues(column.items));
  if (column.type !== 'date')
    return Array.from<unknown>((column as NumberColumn).wholes ?? column.values) as ListRow;
  return Array.from(column.values, (time) => (Number.isNaN(time) ? null : new Date(time)));
}

/** The tensor of a column of `length` rows, if it has one. */
function denseOf(column: Column, length: number): Tensor | undefined {
  const part = regularPart(column);
  if (!part || !hasDType(part.leaf)) return undefined;
  return adopt('column', [
    { dtype: part.leaf.type, shape: [length, ...part.shape], values: wordsOf(part.leaf) },
  ])[0];
}

function raggedOf(column: Column): RaggedTensor | undefined {
  if (column.type !== 'list') return undefined;
  const { items, splits } = column;
  return op('column', () => {
    const values = denseOf(items, splits[splits.length - 1]);
    return values && fromRowSplits(values, splits);
  })();
}

function notesOn(column: Column): string[] {
  const own = column.note ? [column.note] : [];
  if (column.type === 'text' && column.looksNumeric) return [`A column is text: ${column.reason}`, ...own];
  return column.type === 'list' ? [...own, ...notesOn(column.items)] : own;
}

/**
 * Named columns of equal length, read from a file. They stay on the host, so a table needs no disposing; each tensor
 * that you take from it is yours to dispose.
 */
export class Table {
  /** The names of the columns, in order. */
  readonly names: readonly string[];
  /** The number of rows. */
  readonly rowCount: number;
  /** What each column holds. */
  readonly types: Readonly<Record<string, ColumnType>>;
  /** What the reader decided that you may not expect, such as a skipped title, or numbers kept as text. */
  readonly notes: readonly string[];
  /** The columns that only number the rows, as the index that pandas saves does. They are no features. */
  readonly indexNames: readonly string[];
  readonly #columns: ReadonlyMap<string, Column>;
  #flat: Table | undefined;

  /** @internal */
  constructor(
    columns: ReadonlyMap<string, Column>,
    rowCount: number,
    { notes = [], indexNames = [] }: Remarks,
  ) {
    const entries = [...columns];
    this.#columns = columns;
    this.names = Object.freeze([...columns.keys()]);
    this.rowCount = rowCount;
    this.types = Object.freeze(Object.fromEntries(entries.map(([name, { type }]) => [name, type])));
    this.indexNames = Object.freeze([...indexNames]);
    this.notes = Object.freeze([
      ...notes,
      ...indexNames.map(
        (name) =>
          `The column ${show(name)} numbers the rows, as pandas' index does, and is no feature. The option columns leaves it out.`,
      ),
      ...entries.flatMap(([, column]) => notesOn(column)),
    ]);
  }

  /**
   * One column: a tensor for numbers and booleans, and an array, with null where one is missing, for text and dates.
   * Lists of numbers give a tensor with a row for each if they are equally long, and else a ragged tensor. In TypeScript,
   * name the type of those and of other lists: `column<RaggedTensor>('tokens')`.
   */
  column(name: string): Tensor | (string | null)[] | (Date | null)[];
  column<Values extends Tensor | RaggedTensor | ListRow[] | ListRow>(name: string): Values;
  column(name: string): Tensor | RaggedTensor | ListRow {
    // Not an op, which would search a long array of text for tensors.
    try {
      const column = this.stored(name);
      if (column.type === 'text') return column.values.slice();
      return denseOf(column, this.rowCount) ?? raggedOf(column) ?? (plainValues(column) as ListRow[]);
    } catch (error) {
      throw attribute('column', error);
    }
  }

  /**
   * The columns `names` side by side in a matrix, where lists of `d` numbers make `d` columns. By default, all of
   * numbers, booleans and such lists.
   */
  toTensor(names?: readonly string[], settings?: ToTensorOptions): Tensor {
    return op('toTensor', () => {
      const { dtype } = options(settings, ['dtype']);
      const picked = names == null ? this.#numericNames() : strings('names', names);
      const columns = picked.map((name) => [name, this.stored(name)] as const);
      const wanted = dtype === undefined ? dtype : checkDType(dtype);
      return adopt('toTensor', [matrixOf(columns, this.rowCount, wanted)])[0];
    })();
  }

  /** @internal A table of the rows at these positions, which are in range and distinct. */
  takeRows(rows: Int32Array): Table {
    const taken = [...this.#columns].map(([name, column]) => [name, takeFromColumn(column, rows)] as const);
    return new Table(new Map(taken), rows.length, { indexNames: this.indexNames });
  }

  /** @internal The table with columns `x[0]`, `x[1]` and so on for a column `x` of equally long lists of numbers. */
  flat(): Table {
    if (!Object.values(this.types).includes('list')) return this;
    const flattened = ([name, column]: [string, Column]): [string, Column][] => {
      const part = column.type === 'list' && regularPart(column);
      if (!part || !numbersOf(part.leaf)) return [[name, column]];
      return itemColumns(part.leaf, this.rowCount, sizeOf(part.shape)).map((each, i) => [
        `${name}[${i}]`,
        each,
      ]);
    };
    this.#flat ??= new Table(new Map([...this.#columns].flatMap(flattened)), this.rowCount, {});
    return this.#flat;
  }

  /** @internal One column as it is held, which the caller must not change. */
  stored(name: string): Column {
    const column = this.#columns.get(name);
    if (!column) throw unknownName('column', name, this.names);
    return column;
  }

  #numericNames(): string[] {
    const numeric = this.names.filter((name) => isNumeric(this.stored(name)));
    if (numeric.length) return numeric;
    throw invalid(
      `none of the columns ${show(this.names)} holds numbers, booleans or equally long lists of them.`,
    );
  }
}
