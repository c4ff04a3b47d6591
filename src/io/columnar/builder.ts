/** Makes a table's column of the values that the Arrow and Parquet libraries decode. */
import { type DType, isFloat, isIntegral } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { damaged } from '../errors.js';
import {
  type Column,
  exactDType,
  type Locate,
  losesDigits,
  numberColumn,
  tooManyDigits,
  typesOption,
} from '../table/column.js';
import type { Selected } from '../table/selection.js';

/** What a file says that a column holds. A dtype is the one that it has if all its values fit. */
export type Kind = DType | 'float64' | 'decimal' | 'text' | 'date';

/** A column to read, and what the file says of it. */
export interface Field extends Selected {
  readonly kind: Kind;
}

/** The fields of `selected`. `kindOf` gives nothing for a nested or binary column, which is refused. */
export function fieldsOf(
  selected: readonly Selected[],
  kindOf: (column: Selected) => Kind | undefined,
): Field[] {
  const fields = selected.map((column) => ({ ...column, kind: kindOf(column) }));
  const flat = fields.filter((field): field is Field => field.kind !== undefined);
  const refused = fields.find(({ kind }) => !kind);
  if (refused) {
    throw wrongType(
      `the column ${show(refused.name)} is nested, binary or of another type that is not numbers, booleans, text or ` +
        `dates. Pass columns: ${show(flat.map(({ name }) => name))} to read the others.`,
    );
  }
  for (const { name, kind, declared } of flat) {
    if (!declared || declared === kind || !(kind === 'text' || kind === 'date' || declared === 'date'))
      continue;
    throw wrongType(`the column ${show(name)} is stored as ${kind}, so types cannot make it ${declared}.`);
  }
  return flat;
}

/** The least memory that `rowCount` rows of `fields` take. */
export const tableBytes = (fields: readonly Field[], rowCount: number): number =>
  rowCount * fields.reduce((sum, { kind }) => sum + (kind === 'text' || kind === 'date' ? 8 : 4), 0);

/** Whether a column is one of whole numbers. pandas stores those as float64 as soon as one is missing. */
function isWhole(kind: Exclude<Kind, 'text' | 'date'>, numbers: Float64Array): boolean {
  if (kind === 'float64') return numbers.every((value) => Number.isSafeInteger(value) || Number.isNaN(value));
  return kind === 'decimal' ? !numbers.some((value) => value % 1) : isIntegral(kind);
}

/** What the earlier rows of a stream have settled. */
export interface Earlier {
  readonly rowCount: number;
  readonly type: Column['type'] | undefined;
}

/** Gathers one column's values, which may be numbers, bigints, booleans, strings or null. */
export class ColumnBuilder {
  private readonly numbers: Float64Array;
  private readonly strings: (string | null)[];
  /** By row, the integers that `numbers` has rounded. */
  private readonly huge: bigint[] = [];
  private filled = 0;

  constructor(
    private readonly field: Field,
    private readonly rowCount: number,
  ) {
    const isText = field.kind === 'text';
    this.numbers = new Float64Array(isText ? 0 : rowCount);
    this.strings = new Array(isText ? rowCount : 0);
  }

  append(values: ArrayLike<unknown>): void {
    const { numbers, strings, filled: start } = this;
    this.filled += values.length;
    if (this.filled > this.rowCount) throw this.wrongLength();
    if (this.field.kind === 'text') {
      for (let i = 0; i < values.length; i++) strings[start + i] = (values[i] ?? null) as string | null;
      return;
    }
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      const number = value == null ? Number.NaN : Number(value);
      numbers[start + i] = number;
      if (typeof value === 'bigint' && !Number.isSafeInteger(number)) this.huge[start + i] = value;
    }
  }

  finish(earlier?: Earlier): Column {
    const { numbers } = this;
    const { name, kind, declared } = this.field;
    if (this.filled < this.rowCount) throw this.wrongLength();
    if (kind === 'text') return { type: 'text', values: this.strings };
    if (kind === 'date') return { type: 'date', values: numbers };
    const locate: Locate = (row) =>
      `row ${row + (earlier?.rowCount ?? 0)}, column ${show(name)}: ${this.spelling(row)}`;
    const fixed = (declared ?? earlier?.type) as DType | 'text' | undefined;
    if (fixed === 'text') return { type: 'text', values: this.spellings() };
    if (declared || !isWhole(kind, numbers) || (fixed && !isFloat(fixed)))
      return numberColumn(name, numbers, fixed ?? 'float32', locate);
    const dtype = exactDType(
      numbers,
      fixed
        ? [fixed]
        : [kind === 'decimal' || kind === 'float64' ? 'float32' : kind, 'int32', 'uint32', 'float32'],
    );
    if (dtype) return numberColumn(name, numbers, dtype, locate);
    const reason = tooManyDigits(name, locate(numbers.findIndex(losesDigits)));
    if (fixed) throw invalid(reason);
    return { type: 'text', values: this.spellings(), reason, looksNumeric: true };
  }

  private spelling(row: number): string | null {
    const value = this.numbers[row];
    if (Number.isNaN(value)) return null;
    return String(this.field.kind === 'bool' ? value === 1 : (this.huge[row] ?? value));
  }

  private spellings(): (string | null)[] {
    const { name, kind } = this.field;
    const rounded =
      kind === 'decimal' && this.numbers.find((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER);
    if (rounded) {
      throw invalid(
        `the column ${show(name)} has a decimal near ${rounded}, whose digits cannot all be decoded. Pass ` +
          `${typesOption(name, 'float32')} to round the column, or leave it out of columns.`,
      );
    }
    return Array.from(this.numbers, (_, row) => this.spelling(row));
  }

  private wrongLength(): Error {
    return damaged(`the column ${show(this.field.name)} has ${this.filled} values for ${this.rowCount} rows`);
  }
}

/** The kind of an integer column. */
export function integerKind(bits: number, signed: boolean): Kind {
  if (signed) return 'int32';
  if (bits === 8) return 'uint8';
  return bits === 32 ? 'uint32' : 'int32';
}
