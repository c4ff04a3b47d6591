/** Checks the rows of a table, and gathers their cells into columns. */
import { invalid, show } from '../../engine/basics/errors.js';
import type { Column } from '../table/column.js';
import { selectColumns } from '../table/selection.js';
import { Cells } from './cells.js';
import { type BreakTie, ColumnReader } from './column-reader.js';
import type { Layout } from './layout.js';
import { isNumber, type Mark } from './numbers.js';
import type { CsvOptions } from './options.js';
import type { Row } from './rows.js';

const TOTAL = /^((grand )?totals?|sum|summe|gesamt):?$/i;

const labelOf = ({ cells }: Row): string => cells.find(Boolean) as string;

/** Goes by the marks that other columns have `proved`, and then by what is usual with the delimiter. */
function tieBreaker(proved: ReadonlySet<Mark | undefined>, delimiter: string): BreakTie {
  return (cell) => {
    // Between commas, a cell such as "1,2" is as likely a list as a number, so it proves nothing of other columns.
    if (proved.has(',')) return proved.has('.') || delimiter === ',' ? undefined : ',';
    if (proved.has('.') || delimiter === ',') return '.';
    return delimiter !== ';' && cell.includes('.') ? '.' : undefined;
  };
}

/** Takes a file's rows in order, and gives columns of those taken since it last did. */
export class Collector {
  private readonly readers: ColumnReader[];
  private readonly missing: ReadonlySet<string>;
  private cells: Cells[];
  private lines: number[] = [];
  private totalsSeen = 0;
  private last: Row | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly settings: CsvOptions,
  ) {
    this.readers = selectColumns(layout.names, settings).map(
      (selected) => new ColumnReader(selected, settings),
    );
    this.missing = new Set(settings.missing);
    this.cells = this.readers.map(() => new Cells());
  }

  /** The rows that are waiting. */
  get rowCount(): number {
    return this.lines.length;
  }

  /** The bytes that each of them will take, at least. */
  get rowBytes(): number {
    return 4 * this.readers.length;
  }

  add(row: Row): void {
    const { readers, missing, cells } = this;
    if (row.cells.length !== this.layout.names.length) this.checkLength(row);
    for (let i = 0; i < readers.length; i++) {
      const cell = row.cells[readers[i].selected.position] ?? '';
      cells[i].push(missing.size && missing.has(cell) ? '' : cell);
    }
    this.lines.push(row.line);
    if (TOTAL.test(labelOf(row))) this.totalsSeen++;
    this.last = row;
  }

  /** Refuses a last row that seems to sum up the others. A label that other rows have too is only a category. */
  checkLastRow(): void {
    const { last, totalsSeen, settings, layout } = this;
    if (!last || settings.skipFooter !== undefined || last.line <= layout.firstDataLine + 1) return;
    const label = labelOf(last);
    if (totalsSeen > 1 || !TOTAL.test(label) || !last.cells.some(isNumber)) return;
    throw invalid(
      `line ${last.line}, column ${show(layout.names[last.cells.indexOf(label)])}: ${show(label)} looks like the start ` +
        'of a row of totals. Pass skipFooter: 1 to drop it, or skipFooter: 0 to keep it.',
    );
  }

  takeColumns(): Map<string, Column> {
    const { readers } = this;
    const pending = readers.map((reader, i) => reader.begin(this.cells[i], this.lines));
    const breakTie = tieBreaker(new Set(readers.map(({ mark }) => mark)), this.layout.delimiter);
    this.cells = readers.map(() => new Cells());
    this.lines = [];
    return new Map(pending.map((finish, i) => [readers[i].selected.name, finish(breakTie)]));
  }

  private checkLength({ cells, line }: Row): void {
    const { names, topLine, delimiter } = this.layout;
    const stray = cells.findIndex((cell, i) => cell && i >= names.length);
    if (stray < 0 && (cells.length > names.length || this.settings.padRows)) return;
    const counts = `split at ${show(delimiter).replace('\t', '\\t')}, the row has ${cells.length} cells and line ${topLine} has ${names.length}`;
    throw invalid(
      stray >= 0
        ? `line ${line}, column ${stray + 1}: ${show(cells[stray])} belongs to no column: ${counts}. Quote cells that hold ` +
            'the delimiter, or pass delimiter if it is another, or skipLines if the header is further down.'
        : `line ${line}, column ${show(names[cells.length])}: there is no cell: ${counts}. The file may be truncated. ` +
            'Pass padRows: true to fill short rows with missing values, or skipFooter if this is text below the table.',
    );
  }
}
