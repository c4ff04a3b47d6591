/** The reader of Excel workbooks. A sheet is laid out by hand as a CSV file is, so its cells take the same way. */
import { integer, options } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { byteLimit } from '../bytes/budget.js';
import { readAll, type Source } from '../bytes/source.js';
import { plainText, skipperOf } from '../csv/clean.js';
import { filledRows } from '../csv/delimiter.js';
import type { Row } from '../csv/grid.js';
import { layoutOf, SAMPLE_ROWS } from '../csv/layout.js';
import { type CsvOptions, checkCsvOptions, csvOptionNames } from '../csv/options.js';
import { TableReader } from '../csv/table-reader.js';
import { runAs } from '../errors.js';
import { Table } from '../table/table.js';
import { readSheetRows, type SheetRows } from './workbook.js';

/** Options of `readXlsx`. Those that it shares with `readCsv` mean the same, and a line is a row of the sheet. */
export interface XlsxOptions extends Omit<CsvOptions, 'delimiter' | 'quote' | 'encoding' | 'padRows'> {
  /** The sheet's name, or its position from 0. The default is the first. */
  sheet?: string | number;
}

const TEXT_ONLY: readonly string[] = ['delimiter', 'quote', 'encoding', 'padRows'];
const xlsxOptionNames = ['sheet', ...csvOptionNames.filter((name) => !TEXT_ONLY.includes(name))];

function spellDate(date: Date): string {
  const time = date.getTime();
  if (!(Math.abs(time) < 8e15)) return '#NUM!';
  // A time is stored as a fraction of a day, which the library rounds down: 12:30 would be 12:29:59.999.
  return new Date((time + 1) % 1000 ? time : time + 1).toISOString().replace('T00:00:00.000Z', '');
}

function spell(value: unknown, decimal: string): string {
  if (value instanceof Date) return spellDate(value);
  if (typeof value === 'number') return decimal === '.' ? String(value) : String(value).replace('.', decimal);
  return plainText(String(value ?? '')).trim();
}

/** The rows that the user does not skip, without the empty columns to the left of the table. */
function rowsOf(sheet: SheetRows, { skipLines, decimal = '.' }: XlsxOptions): Row[] {
  const skips = skipperOf(skipLines);
  const kept = sheet.flatMap((values, i) => (skips(i + 1) ? [] : { values, line: i + 1 }));
  const startOf = (values: readonly unknown[]): number => {
    const first = values.findIndex((value) => value !== null);
    return first < 0 ? Infinity : first;
  };
  // A title may be further left than the table below it.
  const top = kept.findIndex(({ values }) => values.filter((value) => value !== null).length > 1);
  const margin = kept
    .slice(Math.max(top, 0))
    .reduce((least, { values }) => Math.min(least, startOf(values)), Infinity);
  return kept.map(({ values, line }) => {
    const start = Math.min(margin, startOf(values));
    const cells = values.slice(start, start + values.length - margin).map((value) => spell(value, decimal));
    return { cells, line, nextLine: line + 1 };
  });
}

/**
 * Reads a sheet of an Excel workbook. Its title, header and types are found as in a CSV file. A formula gives the
 * value that was saved with it, and a cell that is formatted as a date gives that date in UTC.
 */
export function readXlsx(source: Source, settings?: XlsxOptions): Promise<Table> {
  return runAs('readXlsx', async () => {
    const given: XlsxOptions = options(settings, xlsxOptionNames as (keyof XlsxOptions)[]);
    checkCsvOptions(given);
    const { sheet = 0 } = given;
    if (typeof sheet !== 'string') integer('sheet', sheet, 0);
    const limit = byteLimit(given.maxBytes);
    const { names, name, rows: cells } = await readSheetRows(await readAll(source, limit), sheet, limit);
    const rows = rowsOf(cells, given);
    const sample = filledRows(rows).slice(0, SAMPLE_ROWS);
    const others = names.filter((other) => other !== name);
    const choice = others.length
      ? ` Pass sheet: ${show(others[0])} for another; they are ${show(names)}.`
      : '';
    if (sample.length === 0) throw invalid(`the sheet ${show(name)} is empty.${choice}`);
    const layout = layoutOf(sample, sample[0].line, ',', given);
    const reader = new TableReader(layout, given, limit);
    reader.collector.addRows(rows.filter(({ line }) => line >= layout.firstDataLine));
    const { columns, rowCount, notes = [], indexNames } = reader.lastStretch();
    const own =
      choice && given.sheet === undefined ? [`The first sheet, ${show(name)}, was read.${choice}`] : [];
    return new Table(columns, rowCount, { notes: [...own, ...notes], indexNames });
  });
}
