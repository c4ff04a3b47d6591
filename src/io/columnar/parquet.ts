/** The Parquet readers. */
import { options } from '../../engine/basics/arguments.js';
import { Budget } from '../bytes/budget.js';
import type { Source } from '../bytes/source.js';
import { runAs, streamAs } from '../errors.js';
import { type BatchOptions, batchOptionNames, inBatches, type Stretch } from '../table/batches.js';
import { valueBytes } from '../table/builder.js';
import type { Column } from '../table/column.js';
import { type TableOptions, tableOptionNames } from '../table/selection.js';
import { History, type Settled } from '../table/settled.js';
import { Table } from '../table/table.js';
import { ParquetFile, type RowGroup, rowsIn } from './parquet-file.js';
import { survey } from './parquet-survey.js';

/** One column at a time, so that only one is ever held in its wide, decoded form. */
async function readColumns(
  file: ParquetFile,
  groups: readonly RowGroup[],
  settledOf?: (name: string) => Settled,
): Promise<Map<string, Column>> {
  const [rowCount, start] = [rowsIn(groups), groups[0]?.start];
  const rowBytes = file.fields.reduce((sum, { kind }) => sum + valueBytes(kind), 0);
  new Budget(file.limit).spend(rowCount * rowBytes, `${rowCount} rows`);
  const budget = new Budget(file.limit);
  const columns = new Map<string, Column>();
  for (const field of file.fields) {
    const builder = await file.gather(field, groups, budget);
    columns.set(
      field.name,
      builder.finish((row) => `row ${start + row}`, settledOf?.(field.name)),
    );
  }
  return columns;
}

/**
 * Reads a Parquet file, compressed with Snappy, gzip, Zstandard, Brotli or LZ4 or not at all. Of a `Blob`, only the
 * parts with the chosen columns are read.
 */
export function readParquet(source: Source, settings?: TableOptions): Promise<Table> {
  return runAs('readParquet', async () => {
    const file = await ParquetFile.open(source, options(settings, tableOptionNames));
    return new Table(await readColumns(file, file.groups), rowsIn(file.groups), file.remarks);
  });
}

async function* readRowGroups(source: Source, settings: TableOptions): AsyncGenerator<Stretch> {
  const file = await ParquetFile.open(source, settings);
  const bytesOf = ({ chunks }: RowGroup): number =>
    file.fields.reduce((sum, { position }) => sum + Number(chunks[position]?.total_compressed_size ?? 0), 0);
  const totalBytes = file.groups.reduce((sum, group) => sum + bytesOf(group), 0);
  const surveyed = new Map<string, Settled>();
  for (const field of file.fields) surveyed.set(field.name, await survey(file, field));
  const history = new History();
  const settledOf = (name: string): Settled => ({
    holding: surveyed.get(name)?.holding,
    widths: history.of(name)?.widths ?? surveyed.get(name)?.widths,
  });
  let bytesRead = 0;
  for (const group of file.groups) {
    const columns = history.add(await readColumns(file, [group], settledOf));
    bytesRead += bytesOf(group);
    yield { columns, rowCount: group.rowCount, bytesRead, totalBytes, ...file.remarks };
  }
}

/**
 * Reads a Parquet file in batches, holding one of its row groups at a time; a batch never spans two. Every batch has
 * the types that `readParquet` would give. Pass a `Blob` for a large file, as any other source is held whole.
 */
export function streamParquet(
  source: Source,
  settings?: TableOptions & BatchOptions,
): AsyncGenerator<Table, void, undefined> {
  return streamAs('streamParquet', () => {
    const given = options(settings, [...tableOptionNames, ...batchOptionNames]);
    return inBatches(readRowGroups(source, given), given);
  });
}
