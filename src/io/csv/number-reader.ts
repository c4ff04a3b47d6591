/** Reads a column's cells as numbers. The usual spellings are read from the file's text, with no string for a cell. */
import type { ColumnType } from '../table/column.js';
import { losesDigits, MAX_FLOAT32_WHOLE } from '../table/numbers.js';
import type { Cells, Reading } from './cells.js';
import type { Grid } from './grid.js';
import { isMissingMark, type Mark, spellingOf } from './numbers.js';

const SPACE = 0x20;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const SMALL_E = 0x65;
const LOWER_CASE = 32;
const POWERS_OF_TEN = /* @__PURE__ */ Float64Array.from({ length: 64 }, (_, power) => Number(`1e${power}`));
/** Powers of ten up to this one are exact, so a product or quotient of one and an exact integer is rounded only once. */
const MAX_EXACT_POWER = 22;
/** A sum of so many digits, scaled, is within this share of the number. */
const [MAX_SUMMED_DIGITS, SUM_ERROR] = [40, 1e-14];

/** Whether all numbers that `size` may be in error for have the same float32 and whole part, and are not large. */
function isCloseEnough(size: number): boolean {
  const low = size * (1 - SUM_ERROR);
  const high = size * (1 + SUM_ERROR);
  return (
    high < MAX_FLOAT32_WHOLE && Math.fround(low) === Math.fround(high) && Math.floor(low) === Math.floor(high)
  );
}

/** The flags of how a number is spelled. */
const NO_NUMBER = 0;
const NUMBER = 1;
const HAS_MARK = 2;
const HAS_EXPONENT = 4;
const IS_GROUPED = 8;
const HAS_LEADING_ZERO = 16;

const isDigit = (code: number): boolean => (code - ZERO) >>> 0 < 10;

/** The commonest cell, a few digits and nothing else, as its number; or -1. It is short enough to be inlined. */
function smallWhole(text: string, start: number, end: number): number {
  if (end - start > 7 || end <= start) return -1;
  let value = text.charCodeAt(start) - ZERO;
  if (value >>> 0 > 9 || (value === 0 && end - start > 1)) return -1;
  for (let at = start + 1; at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >>> 0 > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/**
 * Reads the text from `start` to `end` into `values[row]`, if it is digits with perhaps a sign, groups of three, the
 * decimal `mark` and an exponent. Returns its flags. Unless it `mayEstimate`, the value is the nearest double.
 */
function readPlain(
  text: string,
  start: number,
  end: number,
  mark: number,
  values: Float64Array,
  row: number,
  mayEstimate: boolean,
) {
  const code = text.charCodeAt(start);
  const isNegative = code === MINUS;
  const first = isNegative || code === PLUS ? start + 1 : start;
  let at = first;
  let digits = 0;
  let flags = NUMBER;
  for (; at < end && isDigit(text.charCodeAt(at)); at++) digits = digits * 10 + (text.charCodeAt(at) - ZERO);
  let count = at - first;
  const startsWithZero = count > 0 && text.charCodeAt(first) === ZERO;
  if (at === end) {
    values[row] = isNegative ? -digits : digits;
    if (count === 0 || count > 15) return NO_NUMBER;
    return startsWithZero && count > 1 ? NUMBER | HAS_LEADING_ZERO : NUMBER;
  }
  const grouper = mark === POINT ? COMMA : POINT;
  while (at < end && text.charCodeAt(at) === grouper) {
    if (flags === NUMBER && (count === 0 || count > 3 || startsWithZero)) return NO_NUMBER;
    const group = ++at;
    for (; at < end && isDigit(text.charCodeAt(at)); at++)
      digits = digits * 10 + (text.charCodeAt(at) - ZERO);
    if (at - group !== 3) return NO_NUMBER;
    flags |= IS_GROUPED;
  }
  let power = 0;
  if (at < end && text.charCodeAt(at) === mark) {
    const fraction = ++at;
    // Up to nine digits at a time are summed as integers, which is much faster.
    for (let taken = 9; taken === 9; ) {
      let part = 0;
      for (taken = 0; taken < 9 && at < end; taken++, at++) {
        const digit = text.charCodeAt(at) - ZERO;
        if (digit >>> 0 > 9) break;
        part = (part * 10 + digit) | 0;
      }
      digits = digits * POWERS_OF_TEN[taken] + part;
    }
    power = fraction - at;
    count -= power;
    flags |= HAS_MARK;
  }
  if (count === 0) return NO_NUMBER;
  if (at < end) {
    if (flags & IS_GROUPED || (text.charCodeAt(at++) | LOWER_CASE) !== SMALL_E) return NO_NUMBER;
    const sign = text.charCodeAt(at);
    if (sign === MINUS || sign === PLUS) at++;
    if (at >= end) return NO_NUMBER;
    let exponent = 0;
    for (; at < end && isDigit(text.charCodeAt(at)); at++)
      exponent = exponent * 10 + (text.charCodeAt(at) - ZERO);
    if (at < end) return NO_NUMBER;
    power += sign === MINUS ? -exponent : exponent;
    flags |= HAS_EXPONENT;
  }
  if (Math.abs(power) < POWERS_OF_TEN.length) {
    const size = power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
    values[row] = isNegative ? -size : size;
    if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(power) <= MAX_EXACT_POWER) return flags;
    if (mayEstimate && count <= MAX_SUMMED_DIGITS && isCloseEnough(size)) return flags;
  }
  if (flags & IS_GROUPED) return NO_NUMBER;
  const spelling = text.slice(start, end);
  values[row] = Number(mark === POINT ? spelling : spelling.replace(',', '.'));
  return flags;
}

/** A column's cells as numbers with one decimal mark, and what about them bears on the column's type. */
export class NumberReading implements Reading {
  values: Float64Array;
  failedAt = -1;
  /** Whether the other mark could read a cell differently. */
  hasMarks = false;
  isWhole = true;
  areSmall = true;
  /** Whether a whole number that is written out is one that float32 would change. */
  hasLongWholes = false;
  /** The first row with a leading zero, or -1. */
  codeAt = -1;
  /** The first row whose digits are in groups, or -1. */
  groupedAt = -1;
  private filled = 0;
  private lastMissing = '';
  /** A cell with one of these values may be among those that the user calls missing. */
  private readonly missingValues: ReadonlySet<number>;
  /** The numbers that are missing however a cell spells them. */
  private readonly missingNumbers: readonly number[];

  /** `spare` is memory for the values. */
  constructor(
    private readonly cells: Cells,
    readonly mark: Mark,
    private readonly declared: ColumnType | undefined,
    spare?: Float64Array,
  ) {
    this.values = spare ?? new Float64Array(cells.length);
    this.missingValues = new Set(
      [...cells.missing].map((cell) => Math.fround(Number(spellingOf(cell, mark, false)))),
    );
    // One with groups is left out, as `9,999` may be meant with the other decimal mark.
    this.missingNumbers = [...cells.missing]
      .filter((cell) => spellingOf(cell, mark, false) === cell.replace(',', '.'))
      .map((cell) => Number(cell.replace(',', '.')));
  }

  /** Reads the column's cells in the next of its rows. */
  add(grid: Grid): void {
    if (this.failedAt >= 0) return;
    const { text, starts, bounds, quote, width, rowCount } = grid;
    const { values, missingValues, filled, declared } = this;
    // An estimate is sure only of its float32 and its whole part.
    const mayEstimate = declared !== 'float64' && declared !== 'float16';
    const mark = this.mark.charCodeAt(0);
    const hasMissing = missingValues.size > 0;
    for (let row = 0, at = this.cells.position; row < rowCount; row++, at += width + 1) {
      let start = (starts[row] + bounds[at]) | 0;
      let end = (starts[row] + bounds[at + 1] - 1) | 0;
      const place = filled + row;
      const small = hasMissing ? -1 : smallWhole(text, start, end);
      if (small >= 0) {
        values[place] = small;
        continue;
      }
      if (start < end && text.charCodeAt(start) <= Math.max(SPACE, quote)) {
        while (start < end && text.charCodeAt(start) === SPACE) start++;
        if (start < end && text.charCodeAt(start) === quote && text.charCodeAt(end - 1) === quote) {
          start++;
          end--;
        }
      }
      while (start < end && text.charCodeAt(end - 1) === SPACE) end--;
      if (start >= end) {
        values[place] = Number.NaN;
        continue;
      }
      let flags = readPlain(text, start, end, mark, values, place, mayEstimate);
      if (flags === NO_NUMBER || (hasMissing && missingValues.has(Math.fround(values[place]))))
        flags = this.readOther(this.cells.in(grid, row), place);
      if (flags === NO_NUMBER) {
        [this.failedAt, this.values] = [place, new Float64Array(0)];
        return;
      }
      if (flags !== NUMBER || Math.abs(values[place]) > MAX_FLOAT32_WHOLE) this.observe(flags, place);
    }
    this.filled += rowCount;
  }

  private observe(flags: number, row: number): void {
    const value = this.values[row];
    if (flags & (HAS_MARK | IS_GROUPED)) this.hasMarks = true;
    if (flags & HAS_LEADING_ZERO && this.codeAt < 0) this.codeAt = row;
    if (flags & IS_GROUPED && this.groupedAt < 0) this.groupedAt = row;
    if (Math.abs(value) > MAX_FLOAT32_WHOLE) this.areSmall = false;
    if (!this.isWhole) return;
    if (Math.floor(value) !== value) this.isWhole = false;
    // 16777217.0 is how pandas writes an id, but 6e23 is a measurement.
    else if (!(flags & HAS_EXPONENT) && Number.isFinite(value) && losesDigits(value))
      this.hasLongWholes = true;
  }

  private readOther(cell: string, row: number): number {
    if (cell === this.lastMissing || isMissingMark(cell)) {
      this.lastMissing = cell;
      this.values[row] = Number.NaN;
      return NUMBER;
    }
    // Dropping a currency sign loses something, so it takes the user's word.
    const spelling = spellingOf(cell, this.mark, this.declared !== undefined);
    if (spelling === undefined) return NO_NUMBER;
    const value = Number(spelling);
    const flags =
      NUMBER |
      (/[.,．，]/.test(cell) ? HAS_MARK : 0) |
      (/e/i.test(spelling) ? HAS_EXPONENT : 0) |
      (/\d[ ,]\d{3}/.test(this.mark === ',' ? cell.replace(',', '_') : cell) ? IS_GROUPED : 0) |
      (/^[+-]?0\d+$/.test(spelling) ? HAS_LEADING_ZERO : 0);
    // Different codes, and different long ids, may have one value.
    const isMissing =
      this.missingNumbers.includes(value) &&
      !(flags & HAS_LEADING_ZERO && !this.declared) &&
      !/^[+-]?\d{16}/.test(spelling);
    this.values[row] = isMissing ? Number.NaN : value;
    if (!isMissing) return flags;
    if (flags & HAS_MARK) this.hasMarks = true;
    return NUMBER;
  }
}

/** The cells of the rows that are read together, which stay in the fastest cache from one column to the next. */
const TILE_CELLS = 2 ** 15;

/** Completes `readings` of cells in `grids`, in one pass over the text. */
export function readTogether(readings: readonly NumberReading[], grids: readonly Grid[]): void {
  for (const grid of grids) {
    const height = Math.max(Math.floor(TILE_CELLS / grid.width), 32);
    for (let top = 0; top < grid.rowCount; top += height) {
      const tile = grid.slice(top, top + height);
      for (const reading of readings) reading.add(tile);
    }
  }
}
