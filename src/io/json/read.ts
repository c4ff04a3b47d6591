/** The JSON readers: text becomes rows, and stretches of rows become columns. */

import { flag } from '../../engine/basics/arguments.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { JSON_ADVICE } from '../bytes/signature.js';
import type { Source } from '../bytes/source.js';
import { textPieces } from '../bytes/text.js';
import { openText } from '../bytes/text-file.js';
import { strings } from '../names.js';
import {
  type BatchOptions,
  type DecodedRows,
  readInBatches,
  readWhole,
  type Stretch,
} from '../table/batches.js';
import type { Column } from '../table/column.js';
import {
  declaredTypes,
  distinctNames,
  selectColumns,
  type TableOptions,
  tableOptionNames,
} from '../table/selection.js';
import { History } from '../table/settled.js';
import type { Table } from '../table/table.js';
import { columnOf } from './columns.js';
import { type JsonRow, RowCutter } from './records.js';
import { type Shred, shred } from './shred.js';

/** Options of `readJson` and `streamJson`. */
export interface JsonOptions extends TableOptions {
  /** A label that `TextDecoder` knows. A byte-order mark overrules it. */
  encoding?: string;
  /** Whether 01/02/2024 is the first of February. */
  dayFirst?: boolean;
}

const jsonOptionNames = [...tableOptionNames, 'encoding', 'dayFirst'] as const;

const isWithin = (name: string, outer: string): boolean => name === outer || name.startsWith(`${outer}.`);

/** Makes columns of stretches of rows. A key that an earlier stretch had is a column of the later ones too. */
class JsonColumns {
  private readonly history = new History();
  private readonly asked: readonly string[];
  private names: string[] = [];
  private rowsRead = 0;

  constructor(
    private readonly settings: JsonOptions,
    private readonly limit: number,
  ) {
    const { columns = [], dayFirst } = settings;
    if (dayFirst !== undefined) flag('dayFirst', dayFirst);
    this.asked = [...strings('columns', columns), ...declaredTypes(settings).keys()];
  }

  read(rows: readonly JsonRow[], isArray: boolean, isLast: boolean): DecodedRows {
    const { settings, history, limit, rowsRead } = this;
    const notes: string[] = [];
    const shreds = this.shredsOf(rows);
    const fresh = [...shreds.keys()].filter((name) => !history.of(name));
    // What was null in every earlier row may now be a struct.
    const isReplaced = (name: string): boolean =>
      !shreds.has(name) && !history.of(name)?.holding && fresh.some((other) => isWithin(other, name));
    this.names = [...new Set([...this.names.filter((name) => !isReplaced(name)), ...shreds.keys()])];
    // A key that the user names may first come in a later stretch, so only the last can refuse it.
    const awaited = isLast
      ? []
      : this.asked.filter((name) => !this.names.some((each) => isWithin(each, name)));
    const nameRow = (row: number): string => (isArray ? `row ${rowsRead + row}` : `line ${rows[row].line}`);
    const budget = new Budget(limit);
    const columns = new Map<string, Column>();
    for (const { name, declared } of selectColumns([...new Set([...this.names, ...awaited])], settings)) {
      const part = shreds.get(name) ?? { name, levels: [], values: rows.map(() => null) };
      const settled = history.of(name);
      if (!part.values) {
        const fault = 'holds maps, whose keys differ from row to row';
        if (declared || settings.columns?.includes(name))
          throw wrongType(`the column ${show(name)} ${fault}, which a table cannot.`);
        notes.push(`The column ${show(name)} ${fault}, and was left out.`);
        continue;
      }
      if (awaited.includes(name)) notes.push(`No row so far has the key ${show(name)}.`);
      else if (rowsRead && !settled) notes.push(`The column ${show(name)} is new in this batch.`);
      columns.set(
        name,
        columnOf(
          { ...part, name },
          { declared, settled, dayFirst: settings.dayFirst, rowCount: rows.length, nameRow, budget },
        ),
      );
    }
    if (isLast && !isArray && rowsRead + rows.length === 1 && Object.values(rows[0].value).some(isNested)) {
      notes.push(
        "The file is one object, and was read as one row. A table is an array of objects, which pandas writes with orient='records'.",
      );
    }
    this.rowsRead += rows.length;
    return { columns: isLast && !rowsRead ? columns : history.add(columns), rowCount: rows.length, notes };
  }

  private shredsOf(rows: readonly JsonRow[]): Map<string, Shred> {
    const { asked, settings, limit } = this;
    const isWanted = (name: string): boolean =>
      !settings.columns || asked.some((each) => isWithin(each, name) || isWithin(name, each));
    const values = rows.map(({ value }) => value);
    const shreds = shred(values, isWanted, new Budget(limit));
    return new Map(distinctNames(shreds.map(({ name }) => name)).map((name, i) => [name, shreds[i]]));
  }
}

const isNested = (value: unknown): boolean => typeof value === 'object' && value !== null;

async function* readStretches(
  source: Source | string,
  settings: JsonOptions,
  stretchRows: number,
): AsyncGenerator<Stretch> {
  const limit = byteLimit(settings.maxBytes);
  const reader = new JsonColumns(settings, limit);
  const fileLimit = stretchRows === Infinity ? limit : Infinity;
  const file = openText(source, { name: 'JSON', advice: JSON_ADVICE }, fileLimit, settings.encoding);
  const cutter = new RowCutter(limit);
  const take = (rows: readonly JsonRow[], isLast: boolean): Stretch =>
    file.withProgress(reader.read(rows, cutter.isArray, isLast));
  const rows: JsonRow[] = [];
  for await (const piece of textPieces(file.chunks, file.decoding)) {
    for (const row of cutter.cut(piece)) rows.push(row);
    // A full stretch waits for one more row, so that the last one is known as such.
    while (rows.length > stretchRows) yield take(rows.splice(0, stretchRows), false);
  }
  cutter.checkEnd();
  yield take(rows, true);
}

/**
 * Reads JSON, or its text: an array of objects, or JSON Lines. Each key is a column, and so is each key of an object
 * inside, with a name such as `a.b`.
 */
export function readJson(source: Source | string, settings?: JsonOptions): Promise<Table> {
  return readWhole('readJson', source, settings, jsonOptionNames, readStretches);
}

/**
 * Reads an array of objects or JSON Lines of any size in batches, holding one at a time. A batch with a new key, or
 * with values that do not fit the types of the first, says so in its notes. Leaving the loop early cancels the source.
 */
export function streamJson(
  source: Source | string,
  settings?: JsonOptions & BatchOptions,
): AsyncGenerator<Table, void, undefined> {
  return readInBatches<JsonOptions>('streamJson', source, settings, jsonOptionNames, readStretches);
}
