/** Settles what a column's cells are. In a stream, what the first rows settle holds for all later ones that it fits. */

import type { DType } from '../../engine/basics/dtype.js';
import { ArgumentError, invalid, show } from '../../engine/basics/errors.js';
import type { Budget } from '../bytes/budget.js';
import { wholeOfText } from '../bytes/digits.js';
import { type Column, type Locate, type TextColumn, typesOption, withNote } from '../table/column.js';
import { castColumn, inferredColumn, type Numbers, wholeType } from '../table/numbers.js';
import type { Selected } from '../table/selection.js';
import { numberTypeOf, type Settled } from '../table/settled.js';
import { type Cells, firstDifference, type Reading, readCells } from './cells.js';
import { readComplex } from './complex.js';
import { dateParser } from './dates.js';
import { listNote, readLists } from './lists.js';
import { NumberReading, readTogether } from './number-reader.js';
import {
  isAmount,
  isMissingMark,
  isNumber,
  type Mark,
  readFlags,
  resemblesNumber,
  spellingOf,
} from './numbers.js';
import type { CsvOptions } from './options.js';

/** The decimal mark for a column that reads with both, or nothing if the file does not tell. `cell` is the doubt. */
export type BreakTie = (cell: string) => Mark | undefined;

/** An error that later rows may settle. */
export class AmbiguityError extends ArgumentError {
  constructor(message: string) {
    super(Error, message);
  }
}

/** Whether a column is mostly numbers is judged from this many rows. */
const SURVEY_ROWS = 1000;

function isMostlyNumbers(cells: Cells): boolean {
  let lead = 0;
  cells.find((cell, row) => {
    if (!isMissingMark(cell)) lead += resemblesNumber(cell) ? 1 : -1;
    return row >= SURVEY_ROWS;
  });
  return lead >= 0;
}

/** Of two readings, one that worked or else the one that came further. */
const better = <T extends Reading>(a: T, b: T): T =>
  a.failedAt < 0 || (b.failedAt >= 0 && a.failedAt >= b.failedAt) ? a : b;

/** The cells of one column in a stretch of rows. */
interface Part {
  readonly cells: Cells;
  /** What a stream's earlier rows have made of the column. */
  readonly settled: Settled | undefined;
  readonly budget: Budget;
}

/** Reads one column, a stretch of rows at a time. */
export class ColumnReader {
  /** The decimal mark, once the user or the column's own cells have told it. */
  mark: Mark | undefined;
  private dayFirst: boolean | undefined;
  /** The same for dates with dots. It is open only if the user has put the month first, until the cells bear that out or not. */
  private dottedDayFirst: boolean | undefined;

  constructor(
    readonly selected: Selected,
    private readonly settings: CsvOptions,
    private readonly delimiter: string,
  ) {
    this.mark = settings.decimal;
    this.dayFirst = settings.dayFirst;
    this.dottedDayFirst = settings.dayFirst === false ? undefined : true;
  }

  /** A reading for the caller to complete, unless the column is known not to be numbers. */
  startReading(
    { cells, settled }: Part,
    spare?: Float64Array,
    mark = this.mark ?? '.',
  ): NumberReading | undefined {
    const { declared } = this.selected;
    if (
      declared === 'list' ||
      declared === 'complex64' ||
      declared === 'date' ||
      (declared ?? settled?.holding) === 'text'
    )
      return undefined;
    return new NumberReading(cells, mark, declared, spare);
  }

  /** The column, or if it reads with both decimal marks a function to call once every column has told its own. */
  read(part: Part, first: NumberReading | undefined): Column | ((breakTie: BreakTie) => Column) {
    if (!first) return this.notRead(part);
    let comma = first;
    if (!this.mark && (first.failedAt >= 0 || first.hasMarks)) {
      comma = this.startReading(part, undefined, ',') as NumberReading;
      readTogether([comma], part.cells.grids);
    }
    if (first.failedAt < 0 !== comma.failedAt < 0) this.mark = first.failedAt < 0 ? '.' : ',';
    const doubtAt =
      first.failedAt < 0 && comma.failedAt < 0 && comma !== first ? firstDifference(first, comma) : -1;
    if (doubtAt < 0) return this.fromReading(better(first, comma), part);
    return (breakTie) => {
      this.mark = breakTie(part.cells.at(doubtAt));
      if (this.mark) return this.fromReading(this.mark === '.' ? first : comma, part);
      throw new AmbiguityError(
        `${this.locator(part)(doubtAt)} is ${first.values[doubtAt]} with a decimal point, and ${comma.values[doubtAt]} with a ` +
          "decimal comma. Pass decimal: '.' or decimal: ','.",
      );
    };
  }

  private locator({ cells }: Part): Locate {
    return (row) => `line ${cells.lineOf(row)}, column ${show(this.selected.name)}: ${show(cells.at(row))}`;
  }

  private numbers(values: Float64Array, part: Part, mark: Mark = '.'): Numbers {
    const { cells } = part;
    const whole = (row: number) => wholeOfText(spellingOf(cells.at(row), mark, true) ?? '', values[row]);
    return {
      name: this.selected.name,
      values,
      locate: this.locator(part),
      spell: () =>
        cells.texts().map((cell, row) => (Number.isNaN(values[row]) && isNumber(cell ?? '') ? null : cell)),
      whole,
    };
  }

  private notRead(part: Part): Column {
    const { name, declared } = this.selected;
    const { cells, settled, budget } = part;
    if (declared === 'list') return readLists(name, cells, this.locator(part), settled, budget);
    if (declared === 'complex64') return readComplex(name, cells, this.locator(part));
    if (declared !== 'date') return { type: 'text', values: cells.texts() };
    const { values, failedAt } = this.readDates(part);
    if (failedAt < 0) return { type: 'date', values };
    throw invalid(
      `${this.locator(part)(failedAt)} is not a date such as 2024-01-31. Pass ${typesOption(name, 'text')}.`,
    );
  }

  private fromReading(reading: NumberReading, part: Part): Column {
    const { values, failedAt, codeAt, isWhole, hasLongWholes } = reading;
    const { name, declared } = this.selected;
    if (failedAt >= 0) return this.notNumbers(part, failedAt);
    const numbers = { ...this.numbers(values, part, reading.mark), areSmall: reading.areSmall };
    if (declared) return castColumn(numbers, declared as DType);
    if (part.settled?.holding === 'date' && values.every(Number.isNaN)) return { type: 'date', values };
    if (codeAt >= 0) {
      const reason = `${numbers.locate(codeAt)} has a leading zero, as a code does. Pass ${typesOption(name, 'float32')} to drop it, or 'text' to keep it.`;
      return this.asText(part, reason, false);
    }
    const earlier = numberTypeOf(part.settled);
    const isExact = isWhole && (hasLongWholes || (earlier !== undefined && earlier !== 'float32'));
    const type = isExact ? wholeType(values, ['float32', 'int32', 'uint32'], earlier) : 'fractions';
    return withNote(inferredColumn(numbers, type), this.noteOnLists(reading, part));
  }

  /** `"101,205"` and `640 480` may be lists, and so may `"1,2"` between commas. */
  private noteOnLists({ mark, groupedAt, hasMarks }: NumberReading, part: Part): string | undefined {
    const { cells } = part;
    if (this.settings.decimal || (groupedAt < 0 && !(mark === ',' && hasMarks && this.delimiter === ',')))
      return undefined;
    const row = groupedAt < 0 ? cells.find((cell) => cell.includes(',')) : groupedAt;
    // No item of a list starts with a zero, and only a number has groups and then decimals.
    const proof = /\d[ ,.]0\d|\d[ ,.]\d{3}[.,]\d\d?$/;
    const proves = (cell: string): boolean => proof.test(cell) || (mark === '.' && cell.includes('.'));
    if (row < 0 || !/[ ,]/.test(cells.at(row)) || cells.find(proves) >= 0) return undefined;
    const { name } = this.selected;
    return (
      `${this.locator(part)(row)} was read as one number, but may be a list. Pass ${typesOption(name, 'text')} to keep ` +
      `it as it is, ${typesOption(name, 'list')} to read its items, or ${typesOption(name, 'float32')} if it is a number.`
    );
  }

  private notNumbers(part: Part, failedAt: number): Column {
    const { name, declared } = this.selected;
    const { cells, settled } = part;
    const flags = readFlags(cells);
    if (flags.failedAt < 0) {
      const mayBeMissing = settled?.holding === 'float32' || flags.values.some(Number.isNaN);
      return castColumn(
        this.numbers(flags.values, part),
        (declared ?? (mayBeMissing ? 'float32' : 'bool')) as DType,
      );
    }
    const dates = declared ? undefined : this.readDates(part);
    if (dates && dates.failedAt < 0) return { type: 'date', values: dates.values };
    const row = Math.max(failedAt, flags.failedAt);
    const [cell, place] = [cells.at(row), this.locator(part)(row)];
    const expected =
      row > failedAt
        ? 'true or false'
        : `a number${this.mark ? ` with the decimal mark '${this.mark}'` : ''}`;
    const advice =
      isAmount(cell) && !isNumber(cell) && !declared
        ? `Pass ${typesOption(name, 'float32')} to read it as an amount of money`
        : `Pass missing: [${show(cell)}] if it stands for no value, skipLines to drop the line, or ${typesOption(name, 'text')}`;
    const note = declared ? undefined : listNote(name, cell, place);
    if (note) return { type: 'text', values: cells.texts(), reason: note, note };
    return this.asText(part, `${place} is not ${expected}. ${advice}.`, isMostlyNumbers(cells));
  }

  private asText({ cells }: Part, reason: string, looksNumeric: boolean): TextColumn {
    if (this.selected.declared) throw invalid(reason);
    return { type: 'text', values: cells.texts(), reason, looksNumeric };
  }

  private readDates(part: Part): Reading {
    const read = (dayFirst: boolean | undefined, dotted = this.dottedDayFirst ?? false): Reading =>
      readCells(part.cells, dateParser(dayFirst, dotted));
    const plain = read(this.dayFirst);
    if (this.dottedDayFirst === undefined) {
      const best = plain.failedAt < 0 ? plain : better(plain, read(false, true));
      if (best.failedAt < 0) this.dottedDayFirst = best !== plain;
      return best;
    }
    if (plain.failedAt < 0 || this.dayFirst !== undefined) return plain;
    const [dayFirst, monthFirst] = [read(true), read(false)];
    if (dayFirst.failedAt < 0 !== monthFirst.failedAt < 0) this.dayFirst = dayFirst.failedAt < 0;
    const doubtAt =
      dayFirst.failedAt < 0 && monthFirst.failedAt < 0 ? firstDifference(dayFirst, monthFirst) : -1;
    if (doubtAt < 0) return better(dayFirst, monthFirst);
    throw new AmbiguityError(
      `${this.locator(part)(doubtAt)} may have the day or the month first. Pass dayFirst: true or false, or ${typesOption(this.selected.name, 'text')}.`,
    );
  }
}
