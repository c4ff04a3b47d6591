/** Checks the rows of a table, and gathers them until they become columns. */
import { type ArgumentError, invalid, show } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import { Budget } from '../bytes/budget.js';
import { Grid, type Row } from './grid.js';
import type { Layout } from './layout.js';
import { isNumber } from './numbers.js';
import type { CsvOptions } from './options.js';

const TOTAL = /^((grand )?totals?|sum|summe|gesamt):?$/i;

/** Whether a character code is that of G, S or T, in either case. */
const mayStartTotal = (code: number): boolean =>
  (code | 32) === 0x67 || (code | 32) === 0x73 || (code | 32) === 0x74;

/** Takes a file's rows in order, and gives those that are known to be neither a footer nor empty rows at the end. */
export class Collector {
  /** Where the wanted columns are in the grids that it gives. */
  readonly positions: readonly number[];
  private readonly narrows: boolean;
  private grids: Grid[] = [];
  /** Rows are counted from the first of the file: those added, and those given on. */
  private added = 0;
  private given = 0;
  /** The last rows that are not empty: those of the footer, and one more. */
  private filled: number[] = [];
  private firstEmpty: { row: number; line: number } | undefined;
  private fault: { row: number; error: ArgumentError } | undefined;
  private totalsSeen = 0;
  private last: [grid: Grid, row: number] | undefined;

  /** `wanted` are the positions of the columns to read. */
  constructor(
    private readonly layout: Layout,
    private readonly settings: CsvOptions,
    private readonly wanted: readonly number[],
    private readonly limit: number,
  ) {
    this.narrows = wanted.length <= layout.names.length / 4;
    this.positions = this.narrows ? upTo(wanted.length) : wanted;
  }

  /** The rows that can be taken. */
  get readyCount(): number {
    return this.readyEnd - this.given;
  }

  /** The rows that wait to be known as data. */
  get heldCount(): number {
    return this.added - this.readyEnd;
  }

  addGrid(whole: Grid): void {
    const { keepEmptyRows, skipFooter = 0 } = this.settings;
    const emptyCount = this.survey(whole);
    const drops = keepEmptyRows === false && emptyCount > 0;
    let grid = whole;
    if (drops || this.narrows) {
      const rows = upTo(whole.rowCount).filter((row) => !drops || whole.initial(row));
      grid = whole.pick(rows, this.narrows ? this.wanted : upTo(whole.width));
    }
    const filled: number[] = [];
    for (let row = whole.rowCount - 1; row >= 0 && filled.length <= skipFooter; row--) {
      if (!whole.initial(row)) continue;
      if (filled.length === 0) this.last = [whole, row];
      filled.push(this.added + (drops ? grid.rowCount - 1 - filled.length : row));
    }
    this.filled = [...this.filled, ...filled.reverse()].slice(-skipFooter - 1);
    this.added += grid.rowCount;
    if (grid.rowCount) this.grids.push(grid);
    if (this.fault && this.fault.row < this.readyEnd) throw this.fault.error;
  }

  /** Adds rows of any length. One that does not fit is refused once it is known to be no footer. */
  addRows(given: readonly Row[]): void {
    const { names, hasComments } = this.layout;
    const { padRows, keepEmptyRows } = this.settings;
    const rows = given.filter(({ cells }) =>
      cells.some(Boolean)
        ? !(hasComments && cells[0].startsWith('#'))
        : keepEmptyRows !== false && (cells.length >= names.length || padRows),
    );
    new Budget(this.limit).spend(4 * rows.length * names.length, 'the values');
    for (let row = 0; row < rows.length && !this.fault; row++) {
      const error = rows[row].cells.length === names.length ? undefined : this.lengthFault(rows[row]);
      if (error) this.fault = { row: this.added + row, error };
    }
    // A row whose only cells belong to no column must still count as filled.
    const cellAt = (row: number, position: number): string =>
      rows[row].cells[position] || (position || this.fault?.row !== this.added + row ? '' : '?');
    this.addGrid(
      Grid.of(
        Uint32Array.from(rows, ({ line }) => line),
        names.length,
        cellAt,
      ),
    );
  }

  /** The grids of the next `count` rows, which stay until they are dropped. */
  peek(count: number): Grid[] {
    let left = count;
    return this.grids.flatMap((grid) => {
      const taken = Math.min(left, grid.rowCount);
      left -= taken;
      return taken ? grid.slice(0, taken) : [];
    });
  }

  drop(count: number): void {
    let left = count;
    this.given += count;
    this.grids = this.grids.flatMap((grid) => {
      const dropped = Math.min(left, grid.rowCount);
      left -= dropped;
      return dropped < grid.rowCount ? grid.slice(dropped) : [];
    });
  }

  /** What became of the empty rows among those given on, and at the file's end of those after them. */
  notes(isLast: boolean): string[] {
    const { firstEmpty, settings, heldCount } = this;
    const notes: string[] = [];
    if (settings.keepEmptyRows === undefined && firstEmpty && firstEmpty.row < this.given) {
      notes.push(
        `Line ${firstEmpty.line} has no value, and like any such line was read as a row of missing ones. Pass keepEmptyRows: false to drop them.`,
      );
    }
    if (isLast && heldCount && !settings.skipFooter) {
      const rows = heldCount > 1 ? `${heldCount} rows have no value, and were` : 'row has no value, and was';
      notes.push(`The last ${rows} dropped. Pass keepEmptyRows: true to keep such rows.`);
    }
    return notes;
  }

  /** Refuses a last row that seems to sum up the others. A label that other rows have too is only a category. */
  checkLastRow(): void {
    const { last, totalsSeen, settings, layout } = this;
    if (!last || settings.skipFooter !== undefined || totalsSeen !== 1) return;
    const [grid, row] = last;
    const [line, label] = [grid.lines[row], grid.label(row)];
    const cells = layout.names.map((_, position) => grid.cell(row, position));
    if (line <= layout.firstDataLine + 1 || !TOTAL.test(label) || !cells.some(isNumber)) return;
    throw invalid(
      `line ${line}, column ${show(layout.names[cells.indexOf(label)])}: ${show(label)} looks like the start ` +
        'of a row of totals. Pass skipFooter: 1 to drop it, or skipFooter: 0 to keep it.',
    );
  }

  /** Looks for empty rows and for totals, and returns the number of the former. */
  private survey(grid: Grid): number {
    let emptyCount = 0;
    for (let row = 0, { rowCount } = grid; row < rowCount; row++) {
      const initial = grid.initial(row);
      if (initial === 0) {
        emptyCount++;
        this.firstEmpty ??= { row: this.added + row, line: grid.lines[row] };
      } else if (mayStartTotal(initial) && TOTAL.test(grid.label(row))) this.totalsSeen++;
    }
    return emptyCount;
  }

  private get readyEnd(): number {
    const { skipFooter = 0, keepEmptyRows } = this.settings;
    const { filled, added, layout } = this;
    // An empty row with no delimiter in it is a `""`, which nobody writes by accident.
    if (keepEmptyRows ?? layout.isSingle) return skipFooter ? (filled.at(-skipFooter) ?? 0) : added;
    return filled.length > skipFooter ? filled[0] + 1 : 0;
  }

  private lengthFault({ cells, line }: Row): ArgumentError | undefined {
    const { names, topLine, delimiter } = this.layout;
    const stray = cells.findIndex((cell, i) => cell && i >= names.length);
    if (stray < 0 && (cells.length > names.length || this.settings.padRows)) return undefined;
    const counts = `split at ${show(delimiter).replace('\t', '\\t')}, the row has ${cells.length} cells and line ${topLine} has ${names.length}`;
    return invalid(
      stray >= 0
        ? `line ${line}, column ${stray + 1}: ${show(cells[stray])} belongs to no column: ${counts}. Quote cells that hold ` +
            'the delimiter, or pass delimiter if it is another, or skipLines if the header is further down.'
        : `line ${line}, column ${show(names[cells.length])}: there is no cell: ${counts}. The file may be truncated. ` +
            'Pass padRows: true to fill short rows with missing values, or skipFooter if this is text below the table.',
    );
  }
}
