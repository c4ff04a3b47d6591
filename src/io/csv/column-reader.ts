/** Settles what a column's cells are. In a stream, what the first rows settle holds for all later ones. */
import { type DType, isFloat } from '../../engine/basics/dtype.js';
import { type ArgumentError, invalid, show } from '../../engine/basics/errors.js';
import {
  type Column,
  type ColumnType,
  exactDType,
  type Locate,
  numberColumn,
  type TextColumn,
  tooManyDigits,
  typesOption,
} from '../table/column.js';
import type { Selected } from '../table/selection.js';
import { type Cells, firstDifference, type Reading } from './cells.js';
import { readDates } from './dates.js';
import {
  isAmount,
  isMissingMark,
  isNumber,
  type Mark,
  type NumberReading,
  readFlags,
  readNumbers,
  resemblesNumber,
} from './numbers.js';
import type { CsvOptions } from './options.js';

/** The decimal mark for a column that reads with both, or nothing if the file does not tell. `cell` is the doubt. */
export type BreakTie = (cell: string) => Mark | undefined;

/** Whether a column is mostly numbers is judged from this many rows. */
const SURVEY_ROWS = 1000;

function textOf(cells: Cells): (string | null)[] {
  const values = new Array<string | null>(cells.length);
  cells.find((cell, row) => {
    values[row] = cell || null;
    return false;
  });
  return values;
}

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

/** Reads one column, a stretch of rows at a time. */
export class ColumnReader {
  /** The decimal mark, once the user or the column's own cells have told it. */
  mark: Mark | undefined;
  private dayFirst: boolean | undefined;
  private type: ColumnType | undefined;

  constructor(
    readonly selected: Selected,
    { decimal, dayFirst }: CsvOptions,
  ) {
    this.type = selected.declared;
    this.mark = decimal;
    this.dayFirst = dayFirst;
  }

  /** Reads `cells` as far as it can alone. The function finishes, once every column has told its decimal mark. */
  begin(cells: Cells, lines: readonly number[]): (breakTie: BreakTie) => Column {
    const locate: Locate = (row) =>
      `line ${lines[row]}, column ${show(this.selected.name)}: ${show(cells.at(row))}`;
    const settle = (column: Column): Column => {
      this.type = column.type;
      return column;
    };
    if (this.type === 'text') return () => ({ type: 'text', values: textOf(cells) });
    if (this.type === 'date') return () => this.dates(cells, locate);
    // Dropping a currency sign loses something, so it takes the user's word.
    const amounts = this.selected.declared !== undefined;
    const first = readNumbers(cells, this.mark ?? '.', amounts);
    const comma =
      !this.mark && (first.failedAt >= 0 || first.hasMarks) ? readNumbers(cells, ',', amounts) : first;
    if (first.failedAt < 0 !== comma.failedAt < 0) this.mark = first.failedAt < 0 ? '.' : ',';
    const doubtAt =
      first.failedAt < 0 && comma.failedAt < 0 && comma !== first ? firstDifference(first, comma) : -1;
    return (breakTie) => {
      if (doubtAt < 0) return settle(this.fromReading(better(first, comma), cells, locate));
      this.mark = breakTie(cells.at(doubtAt));
      if (this.mark) return settle(this.fromReading(this.mark === '.' ? first : comma, cells, locate));
      throw invalid(
        `${locate(doubtAt)} is ${first.values[doubtAt]} with a decimal point, and ${comma.values[doubtAt]} with a ` +
          "decimal comma. Pass decimal: '.' or decimal: ','.",
      );
    };
  }

  private fromReading(
    { values, failedAt, codeAt, inexactAt }: NumberReading,
    cells: Cells,
    locate: Locate,
  ): Column {
    const { name, declared } = this.selected;
    if (failedAt >= 0) return this.notNumbers(cells, failedAt, locate);
    const dtype = this.type as Exclude<ColumnType, 'text' | 'date'> | undefined;
    if (declared && dtype) return numberColumn(name, values, dtype, locate);
    if (codeAt >= 0) {
      const reason = `${locate(codeAt)} has a leading zero, as a code does. Pass ${typesOption(name, 'float32')} to drop it, or 'text' to keep it.`;
      return this.asText(cells, reason, false);
    }
    const exact = dtype ?? (inexactAt < 0 ? 'float32' : exactDType(values, ['int32', 'uint32']));
    if (!exact || (isFloat(exact) && inexactAt >= 0))
      return this.asText(cells, tooManyDigits(name, locate(inexactAt)), true);
    return numberColumn(name, values, exact, locate);
  }

  private notNumbers(cells: Cells, failedAt: number, locate: Locate): Column {
    const { name } = this.selected;
    const flags = readFlags(cells);
    if (flags.failedAt < 0) {
      const dtype = this.type ?? (flags.values.some(Number.isNaN) ? 'float32' : 'bool');
      return numberColumn(name, flags.values, dtype as DType, locate);
    }
    const dates = this.type ? undefined : this.readDates(cells, locate);
    if (dates && dates.failedAt < 0) return { type: 'date', values: dates.values };
    const row = Math.max(failedAt, flags.failedAt);
    const cell = cells.at(row);
    const expected =
      row > failedAt
        ? 'true or false'
        : `a number${this.mark ? ` with the decimal mark '${this.mark}'` : ''}`;
    const advice =
      isAmount(cell) && !isNumber(cell) && !this.selected.declared
        ? `Pass ${typesOption(name, 'float32')} to read it as an amount of money`
        : `Pass missing: [${show(cell)}] if it stands for no value, skipLines to drop the line, or ${typesOption(name, 'text')}`;
    const reason = `${locate(row)} is not ${expected}. ${advice}.`;
    return this.asText(cells, reason, isMostlyNumbers(cells));
  }

  private asText(cells: Cells, reason: string, looksNumeric: boolean): TextColumn {
    if (this.type) throw this.conflict(reason);
    return { type: 'text', values: textOf(cells), reason, looksNumeric };
  }

  private conflict(reason: string): ArgumentError {
    return invalid(
      this.selected.declared ? reason : `${reason} The first rows made the column ${this.type}.`,
    );
  }

  private dates(cells: Cells, locate: Locate): Column {
    const { values, failedAt } = this.readDates(cells, locate);
    if (failedAt < 0) return { type: 'date', values };
    throw this.conflict(
      `${locate(failedAt)} is not a date such as 2024-01-31. Pass ${typesOption(this.selected.name, 'text')}.`,
    );
  }

  private readDates(cells: Cells, locate: Locate): Reading {
    const plain = readDates(cells, this.dayFirst);
    if (plain.failedAt < 0 || this.dayFirst !== undefined) return plain;
    const [dayFirst, monthFirst] = [readDates(cells, true), readDates(cells, false)];
    if (dayFirst.failedAt < 0 !== monthFirst.failedAt < 0) this.dayFirst = dayFirst.failedAt < 0;
    const doubtAt =
      dayFirst.failedAt < 0 && monthFirst.failedAt < 0 ? firstDifference(dayFirst, monthFirst) : -1;
    if (doubtAt < 0) return better(dayFirst, monthFirst);
    throw invalid(
      `${locate(doubtAt)} may have the day or the month first. Pass dayFirst: true or false, or ${typesOption(this.selected.name, 'text')}.`,
    );
  }
}
