/** Makes stretches of typed columns of the rows of a CSV file or a sheet. */
import { Budget } from '../bytes/budget.js';
import type { DecodedRows } from '../table/batches.js';
import { type Column, hasDType, numbersOf } from '../table/column.js';
import { isIndexName, selectColumns } from '../table/selection.js';
import { History } from '../table/settled.js';
import { Cells } from './cells.js';
import { Collector } from './collector.js';
import { AmbiguityError, type BreakTie, ColumnReader } from './column-reader.js';
import type { Grid } from './grid.js';
import type { Layout } from './layout.js';
import { readTogether } from './number-reader.js';
import type { Mark } from './numbers.js';
import type { CsvOptions } from './options.js';

/** So many columns are read in one pass over the text. Each is held in float64 until the pass ends. */
const COLUMNS_IN_A_PASS = 32;

/** Goes by the marks that other columns have `proved`, and then by what is usual with the delimiter. */
function tieBreaker(proved: ReadonlySet<Mark | undefined>, delimiter: string): BreakTie {
  return (cell) => {
    // Between commas, a cell such as "1,2" is as likely a list as a number, so it proves nothing of other columns.
    if (proved.has(',')) return proved.has('.') || delimiter === ',' ? undefined : ',';
    if (proved.has('.') || delimiter === ',') return '.';
    return delimiter !== ';' && cell.includes('.') ? '.' : undefined;
  };
}

const countsRows = (column: Column): boolean =>
  numbersOf(column)?.every((value) => Number.isInteger(value) && value >= 0) ?? false;

/** Turns the rows that its `collector` is given into columns, `stretchRows` at a time. */
export class TableReader {
  readonly collector: Collector;
  private readonly readers: readonly ColumnReader[];
  private readonly missing: ReadonlySet<string>;
  private readonly history = new History();
  private wantedRows: number;
  private indexNames: string[] | undefined;

  constructor(
    private readonly layout: Layout,
    settings: CsvOptions,
    private readonly limit: number,
    private readonly stretchRows = Infinity,
  ) {
    const selected = selectColumns(layout.names, settings);
    const positions = selected.map(({ position }) => position);
    this.collector = new Collector(layout, settings, positions, limit);
    this.readers = selected.map((column) => new ColumnReader(column, settings, layout.delimiter));
    this.missing = new Set(settings.missing);
    this.wantedRows = stretchRows;
  }

  /** The stretches that are complete. A full one waits for one more row, so that the last is known as such. */
  *fullStretches(): Generator<DecodedRows> {
    const { collector, limit } = this;
    const rowBytes = 4 * this.readers.length;
    const heldRows = Math.max(Math.min(collector.readyCount, this.wantedRows), collector.heldCount);
    new Budget(limit).spend(heldRows * rowBytes, 'the values');
    while (collector.readyCount > this.wantedRows) {
      try {
        yield this.take(this.wantedRows, false);
        this.wantedRows = this.stretchRows;
      } catch (error) {
        // The whole file may settle what its first rows leave open, so more of them are gathered.
        if (!(error instanceof AmbiguityError) || 2 * this.wantedRows * rowBytes > limit) throw error;
        this.wantedRows *= 2;
      }
    }
  }

  /** The rows that are left at the end of the file. */
  lastStretch(): DecodedRows {
    this.collector.checkLastRow();
    return this.take(this.collector.readyCount, true);
  }

  private take(rowCount: number, isLast: boolean): DecodedRows {
    const { collector, layout } = this;
    const read = this.readColumns(collector.peek(rowCount));
    const columns = this.stretchRows === Infinity ? read : this.history.add(read);
    collector.drop(rowCount);
    this.indexNames ??= [...columns]
      .filter(([name, column]) => (name === layout.unnamedFirst || isIndexName(name)) && countsRows(column))
      .map(([name]) => name);
    return {
      columns,
      rowCount,
      notes: [...layout.notes, ...collector.notes(isLast)],
      indexNames: this.indexNames,
    };
  }

  private readColumns(grids: readonly Grid[]): Map<string, Column> {
    const { readers, collector, missing, history } = this;
    const budget = new Budget(this.limit);
    const results: ReturnType<ColumnReader['read']>[] = [];
    const spares: Float64Array[] = [];
    for (let first = 0; first < readers.length; first += COLUMNS_IN_A_PASS) {
      const some = readers.slice(first, first + COLUMNS_IN_A_PASS);
      const parts = some.map(({ selected }, i) => ({
        cells: new Cells(grids, collector.positions[first + i], missing),
        settled: history.of(selected.name),
        budget,
      }));
      const readings = some.map((reader, i) => reader.startReading(parts[i], spares.pop()));
      readTogether(
        readings.filter((reading) => reading !== undefined),
        grids,
      );
      for (const [i, reading] of readings.entries()) {
        const result = some[i].read(parts[i], reading);
        results.push(result);
        const isCopy = typeof result !== 'function' && hasDType(result) && !result.exact;
        if (isCopy && reading && reading.failedAt < 0) spares.push(reading.values);
      }
    }
    const breakTie = tieBreaker(new Set(readers.map(({ mark }) => mark)), this.layout.delimiter);
    return new Map(
      results.map((result, i) => [
        readers[i].selected.name,
        typeof result === 'function' ? result(breakTie) : result,
      ]),
    );
  }
}
