import { options } from '../../engine/basics/arguments.js';
import { allocate, checkDType, type DType, fits, isFloat } from '../../engine/basics/dtype.js';
import { attribute, invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { checkSize } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { adopt } from '../arrays/host-array.js';
import { strings, unknownName } from '../names.js';
import { type Column, type ColumnType, losesDigits, type NumberColumn, sliceColumn } from './column.js';

/** Options of `Table.toTensor`. */
export interface ToTensorOptions {
  /** By default the dtype that the columns share, or else float32. Naming `'float32'` allows rounding. */
  dtype?: DType;
}

function commonDType(columns: readonly NumberColumn[]): DType {
  const types = new Set(columns.map(({ type }) => type));
  // Bytes fit whatever they are joined with.
  for (const narrow of ['bool', 'uint8'] as const) if (types.size > 1) types.delete(narrow);
  return types.size === 1 ? [...types][0] : 'float32';
}

function checkExact(name: string, { type, values }: NumberColumn, dtype: DType): void {
  if (type === dtype) return;
  const row = values.findIndex(isFloat(dtype) ? losesDigits : (value) => !fits(value, dtype));
  if (row < 0) return;
  const hint = isFloat(dtype) ? ` Pass {dtype: '${dtype}'} to round it.` : '';
  throw outOfRange(
    `row ${row} of column ${show(name)} is ${values[row]}, which ${dtype} cannot hold.${hint}`,
  );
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
  readonly #columns: ReadonlyMap<string, Column>;

  /** @internal */
  constructor(columns: ReadonlyMap<string, Column>, rowCount: number, notes: readonly string[] = []) {
    const entries = [...columns];
    this.#columns = columns;
    this.names = Object.freeze([...columns.keys()]);
    this.rowCount = rowCount;
    this.types = Object.freeze(Object.fromEntries(entries.map(([name, { type }]) => [name, type])));
    this.notes = Object.freeze([
      ...notes,
      ...entries.flatMap(([, column]) =>
        column.type === 'text' && column.looksNumeric ? `A column is text: ${column.reason}` : [],
      ),
    ]);
  }

  /** One column: a tensor for numbers and booleans, and an array, with null where one is missing, for text and dates. */
  column(name: string): Tensor | (string | null)[] | (Date | null)[] {
    // Not an op, which would search a long array of text for tensors.
    try {
      const { type, values } = this.stored(name);
      if (type === 'text') return values.slice();
      if (type === 'date') return Array.from(values, (time) => (Number.isNaN(time) ? null : new Date(time)));
      return adopt('column', [{ dtype: type, shape: [this.rowCount], values }])[0];
    } catch (error) {
      throw attribute('column', error);
    }
  }

  /** The columns `names` side by side, in shape `[rowCount, names.length]`. By default, all of numbers and booleans. */
  toTensor(names?: readonly string[], settings?: ToTensorOptions): Tensor {
    return op('toTensor', () => {
      const wanted = options(settings, ['dtype']).dtype;
      const picked = names == null ? this.#numericNames() : strings('names', names);
      const columns = picked.map((name) => this.#numbers(name));
      const dtype = wanted === undefined ? commonDType(columns) : checkDType(wanted);
      const shape = [this.rowCount, columns.length];
      const values = allocate(dtype, checkSize(shape, dtype));
      columns.forEach((column, place) => {
        if (wanted === undefined || !isFloat(dtype)) checkExact(picked[place], column, dtype);
        const source = column.values;
        for (let row = 0; row < source.length; row++) values[row * columns.length + place] = source[row];
      });
      return adopt('toTensor', [{ dtype, shape, values }])[0];
    })();
  }

  /** @internal A table of the rows at these positions, which are in range and no more than there are. */
  takeRows(rows: Int32Array): Table {
    const taken = [...this.#columns].map(([name, column]): [string, Column] => {
      const part = sliceColumn(column, 0, rows.length);
      const values = part.values as unknown[];
      for (let i = 0; i < rows.length; i++) values[i] = column.values[rows[i]];
      return [name, part];
    });
    return new Table(new Map(taken), rows.length);
  }

  /** @internal One column as it is held, which the caller must not change. */
  stored(name: string): Column {
    const column = this.#columns.get(name);
    if (!column) throw unknownName('column', name, this.names);
    return column;
  }

  #numbers(name: string): NumberColumn {
    const column = this.stored(name);
    if (column.type !== 'text' && column.type !== 'date') return column;
    const reason =
      column.type === 'text' && column.reason ? `: ${column.reason}` : '. Encode it first, or leave it out.';
    throw wrongType(
      `the column ${show(name)} holds ${column.type === 'text' ? 'text' : 'dates'}, not numbers${reason}`,
    );
  }

  /** With those that only look numeric, so that they are refused and not left out in silence. */
  #numericNames(): string[] {
    const numeric = [...this.#columns].filter(([, column]) =>
      column.type === 'text' ? column.looksNumeric : column.type !== 'date',
    );
    if (numeric.length) return numeric.map(([name]) => name);
    throw invalid(`none of the columns ${show(this.names)} holds numbers or booleans.`);
  }
}
