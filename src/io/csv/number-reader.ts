/** Reads a column's cells as numbers. The usual spellings are read from the file's text, with no string for a cell. */
import { losesDigits, MAX_FLOAT32_WHOLE } from '../table/numbers.js';
import type { Cells, Reading } from './cells.js';
import type { Grid } from './grid.js';
import { isMissingMark, type Mark, spellingOf } from './numbers.js';

const [SPACE, PLUS, COMMA, MINUS, POINT, ZERO, SMALL_E] = [...' +,-.0e'].map((each) => each.charCodeAt(0));
const LOWER_CASE = 32;
/** These are exact, so a product or quotient of one and an exact integer is rounded only once. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** The flags of how a number is spelled. */
const [NO_NUMBER, NUMBER, HAS_MARK, HAS_EXPONENT, IS_GROUPED, HAS_LEADING_ZERO] = [0, 1, 2, 4, 8, 16];

const isDigit = (code: number): boolean => (code - ZERO) >>> 0 < 10;

/**
 * Reads the text from `start` to `end` into `values[row]`, if it is digits with perhaps a sign, groups of three, the
 * decimal `mark` and an exponent. Returns its flags.
 */
function readPlain(
  text: string,
  start: number,
  end: number,
  mark: number,
  values: Float64Array,
  row: number,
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
    for (; at < end && isDigit(text.charCodeAt(at)); at++)
      digits = digits * 10 + (text.charCodeAt(at) - ZERO);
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
  if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS_OF_TEN.length) {
    const size = power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
    values[row] = isNegative ? -size : size;
    return flags;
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
  /** Whether a whole number that is written out is one that float32 would change. */
  hasLongWholes = false;
  /** The first row with a leading zero, or -1. */
  codeAt = -1;
  /** The first row whose digits are in groups, or -1. */
  groupedAt = -1;
  private filled = 0;
  private lastMissing = '';
  private readonly missingValues: ReadonlySet<number | undefined>;

  /** With `amounts`, those of money are numbers too. */
  constructor(
    private readonly cells: Cells,
    readonly mark: Mark,
    private readonly amounts: boolean,
  ) {
    this.values = new Float64Array(cells.length);
    this.missingValues = new Set([...cells.missing].map((cell) => Number(spellingOf(cell, mark, false))));
  }

  /** Reads the column's cells in the next of its grids. */
  add(grid: Grid): void {
    if (this.failedAt >= 0) return;
    const { text, bounds, quote, width, rowCount } = grid;
    const { values, missingValues, filled } = this;
    const mark = this.mark.charCodeAt(0);
    const hasMissing = missingValues.size > 0;
    for (let row = 0, at = this.cells.position; row < rowCount; row++, at += width + 1) {
      let start = bounds[at];
      let end = bounds[at + 1] - 1;
      if (start < end && text.charCodeAt(start) <= Math.max(SPACE, quote)) {
        while (start < end && text.charCodeAt(start) === SPACE) start++;
        if (start < end && text.charCodeAt(start) === quote && text.charCodeAt(end - 1) === quote) {
          start++;
          end--;
        }
      }
      while (start < end && text.charCodeAt(end - 1) === SPACE) end--;
      const place = filled + row;
      if (start >= end) {
        values[place] = Number.NaN;
        continue;
      }
      let flags = readPlain(text, start, end, mark, values, place);
      if (flags === NO_NUMBER || (hasMissing && missingValues.has(values[place])))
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
    const spelling = spellingOf(cell, this.mark, this.amounts);
    if (spelling === undefined) return NO_NUMBER;
    this.values[row] = Number(spelling);
    return (
      NUMBER |
      (/[.,．，]/.test(cell) ? HAS_MARK : 0) |
      (/e/i.test(spelling) ? HAS_EXPONENT : 0) |
      (/\d[ ,]\d{3}/.test(this.mark === ',' ? cell.replace(',', '_') : cell) ? IS_GROUPED : 0) |
      (/^[+-]?0\d+$/.test(spelling) ? HAS_LEADING_ZERO : 0)
    );
  }
}

/** Completes `readings` of cells in `grids`. Together, they pass over the text once, while it is in the cache. */
export function readTogether(readings: readonly NumberReading[], grids: readonly Grid[]): void {
  for (const grid of grids) for (const reading of readings) reading.add(grid);
}
