/** Makes a table's column of the typed values that Parquet, Arrow and JSON hold, in lists or not. */
import { type DType, isIntegral } from '../../engine/basics/dtype.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import type { Budget } from '../bytes/budget.js';
import { damaged } from '../errors.js';
import { type Column, type ColumnType, type FlatColumn, type Locate, withNote } from './column.js';
import { ListLevel } from './lists.js';
import { castColumn, inferredColumn, type NumberType, wholeType } from './numbers.js';
import { numberTypeOf, type Settled } from './settled.js';

/** What a file says that values are. A dtype is the one that they have if all fit. */
export type Kind = DType | 'decimal' | 'text' | 'date';

/** A column to read, and what the file says of it. */
export interface Field {
  readonly name: string;
  readonly kind: Kind;
  /** How many lists lie around each value. */
  readonly depth: number;
  readonly declared: ColumnType | undefined;
}

/** Refuses a type that the values of a field cannot be given. */
export function checkDeclared({ name, kind, depth, declared }: Field): void {
  if (!declared || declared === kind || (declared === 'list' && depth > 0)) return;
  if (kind !== 'text' && kind !== 'date' && declared !== 'date' && declared !== 'list') return;
  throw wrongType(`the column ${show(name)} is stored as ${kind}, so types cannot make it ${declared}.`);
}

/** The least memory that a value of `kind` takes in a table. */
export const valueBytes = (kind: Kind): number => (kind === 'text' || kind === 'date' ? 8 : 4);

/** The kind of an integer column. */
export function integerKind(bits: number, signed: boolean): Kind {
  if (signed) return 'int32';
  if (bits === 8) return 'uint8';
  return bits === 32 ? 'uint32' : 'int32';
}

/** Whether values are whole numbers. pandas stores those as float64 as soon as one is missing. */
function isWhole(kind: Exclude<Kind, 'text' | 'date'>, numbers: Float64Array): boolean {
  if (kind === 'float64') return numbers.every((value) => Number.isSafeInteger(value) || Number.isNaN(value));
  return kind === 'decimal' ? !numbers.some((value) => value % 1) : isIntegral(kind);
}

/** The type for these numbers of a `kind`. */
export function numberType(
  kind: Exclude<Kind, 'text' | 'date'>,
  numbers: Float64Array,
  earlier?: NumberType,
): NumberType {
  if (!isWhole(kind, numbers)) return 'fractions';
  const first = kind === 'decimal' || kind === 'float64' ? 'float32' : kind;
  return wholeType(numbers, [first, 'int32', 'uint32', 'float32'], earlier);
}

/** Gathers one column's values, which may be numbers, bigints, booleans, strings or null. */
export class ColumnBuilder {
  /** The lengths of the lists at each depth, from the outermost. */
  readonly levels: readonly ListLevel[];
  private numbers: Float64Array;
  private strings: (string | null)[];
  /** By place, the integers that `numbers` has rounded. */
  private huge = new Map<number, bigint>();
  private filled = 0;

  /** `budget` pays for the rows now, and for the items of lists as they come. */
  constructor(
    private readonly field: Field,
    private readonly rowCount: number,
    private readonly budget: Budget,
  ) {
    budget.spend(rowCount * valueBytes(field.kind), `${rowCount} rows`);
    const isText = field.kind === 'text';
    this.levels = Array.from({ length: field.depth }, () => new ListLevel());
    this.numbers = new Float64Array(isText ? 0 : rowCount);
    this.strings = new Array(isText && !field.depth ? rowCount : 0);
  }

  /** Pays for `count` items of lists, before they are decoded. */
  expect(count: number): void {
    this.budget.spend(
      count * valueBytes(this.field.kind),
      `the lists of the column ${show(this.field.name)}`,
    );
  }

  append(values: ArrayLike<unknown>): void {
    const start = this.filled;
    this.filled += values.length;
    if (!this.field.depth && this.filled > this.rowCount) throw this.wrongLength(this.filled);
    if (this.field.kind === 'text') {
      const { strings } = this;
      for (let i = 0; i < values.length; i++) strings[start + i] = (values[i] ?? null) as string | null;
      return;
    }
    if (this.filled > this.numbers.length) {
      const held = this.numbers.subarray(0, start);
      this.numbers = new Float64Array(Math.max(this.filled, 2 * start));
      this.numbers.set(held);
    }
    const { numbers } = this;
    if (ArrayBuffer.isView(values) && typeof values[0] === 'number') {
      numbers.set(values as ArrayLike<number>, start);
      return;
    }
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      const number = value == null ? Number.NaN : Number(value);
      numbers[start + i] = number;
      if (typeof value === 'bigint' && !Number.isSafeInteger(number)) this.huge.set(start + i, value);
    }
  }

  /** The numbers so far, before they have a type. */
  get gathered(): Float64Array {
    return this.numbers.subarray(0, this.filled);
  }

  /** The column. `nameRow` names a row in messages. */
  finish(nameRow: (row: number) => string, settled: Settled = {}): Column {
    const { levels } = this;
    const { name, kind } = this.field;
    const rows = levels[0]?.count ?? this.filled;
    if (rows !== this.rowCount) throw this.wrongLength(rows);
    const place = (row: number): string => `${nameRow(row)}, column ${show(name)}`;
    const note = levels[0]?.noteOnGaps(place);
    const widths = levels.map((level, depth) => level.widthAfter(settled.widths, depth));
    this.numbers = this.gathered;
    if (levels.length === 1 && widths[0] && kind !== 'text' && kind !== 'date' && levels[0].hasGaps)
      this.fillGaps(widths[0]);
    const shapes = levels.map((level, depth) => level.finish(widths[depth]));
    const rowOf = (item: number): number =>
      shapes.reduceRight((inner, { splits }) => splits.findIndex((split) => split > inner) - 1, item);
    const leaf = this.leaf((item) => `${place(rowOf(item))}: ${this.spelling(item)}`, settled);
    const column = shapes.reduceRight<Column>((items, shape) => ({ type: 'list', items, ...shape }), leaf);
    return withNote(column, note);
  }

  /** Gives each missing list `width` missing numbers. */
  private fillGaps(width: number): void {
    const [{ lengths }, { numbers, huge }] = [this.levels[0], this];
    this.expect(lengths.length * width - numbers.length);
    this.numbers = new Float64Array(lengths.length * width).fill(Number.NaN);
    this.huge = new Map();
    for (let row = 0, from = 0; row < lengths.length; row++) {
      if (lengths[row] >= 0) {
        this.numbers.set(numbers.subarray(from, from + width), row * width);
        for (let i = 0; huge.size && i < width; i++)
          if (huge.has(from + i)) this.huge.set(row * width + i, huge.get(from + i) as bigint);
        from += width;
      }
      lengths[row] = width;
    }
  }

  private leaf(locate: Locate, settled: Settled): FlatColumn {
    const { name, kind, declared } = this.field;
    const values = this.numbers;
    if (kind === 'text') return { type: 'text', values: this.strings };
    if (kind === 'date') return { type: 'date', values };
    const spell = () => Array.from(values, (_, item) => this.spelling(item));
    const whole = (item: number) =>
      this.huge.get(item) ??
      (kind !== 'decimal' && Number.isInteger(values[item]) ? BigInt(values[item]) : undefined);
    const numbers = { name, values, locate, spell, whole };
    if (declared === 'text') return { type: 'text', values: spell() };
    if (declared && declared !== 'list') return castColumn(numbers, declared as DType);
    if (kind === 'float32') return castColumn(numbers, kind);
    return inferredColumn(numbers, numberType(kind, values, numberTypeOf(settled)));
  }

  private spelling(item: number): string | null {
    const value = this.numbers[item];
    if (Number.isNaN(value)) return null;
    return String(this.field.kind === 'bool' ? value === 1 : (this.huge.get(item) ?? value));
  }

  private wrongLength(count: number): Error {
    return damaged(`the column ${show(this.field.name)} has ${count} values for ${this.rowCount} rows`);
  }
}
