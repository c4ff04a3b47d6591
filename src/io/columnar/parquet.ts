/** The Parquet readers. */
import { options } from '../../engine/basics/arguments.js';
import { Budget } from '../bytes/budget.js';
import type { Source } from '../bytes/source.js';
import { runAs, streamAs } from '../errors.js';
import { type BatchOptions, batchOptionNames, inBatches, type Stretch } from '../table/batches.js';
import type { Column, ColumnType } from '../table/column.js';
import { type TableOptions, tableOptionNames } from '../table/selection.js';
import { Table } from '../table/table.js';
import { ColumnBuilder, type Earlier, type Field, tableBytes } from './builder.js';
import { ParquetFile, type RowGroup } from './parquet-file.js';

/** One column at a time, so that only one is ever held in its wide, decoded form. */
async function readColumns(
  file: ParquetFile,
  groups: readonly RowGroup[],
  earlierOf?: (field: Field) => Earlier,
): Promise<Map<string, Column>> {
  const rowCount = groups.reduce((sum, group) => sum + group.rowCount, 0);
  new Budget(file.limit).spend(tableBytes(file.fields, rowCount), `${rowCount} rows`);
  const columns = new Map<string, Column>();
  for (const field of file.fields) {
    const builder = new ColumnBuilder(field, rowCount);
    for (const group of groups) await file.decode(field, group, builder);
    columns.set(field.name, builder.finish(earlierOf?.(field)));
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
    return new Table(await readColumns(file, file.groups), file.rowCount);
  });
}

async function* readRowGroups(source: Source, settings: TableOptions): AsyncGenerator<Stretch> {
  const file = await ParquetFile.open(source, settings);
  const bytesOf = ({ chunks }: RowGroup): number =>
    file.fields.reduce((sum, { name }) => sum + Number(chunks.get(name)?.total_compressed_size ?? 0), 0);
  const totalBytes = file.groups.reduce((sum, group) => sum + bytesOf(group), 0);
  // Only float32 has NaN, so a null anywhere in the file settles the type of a column from its first batch.
  const hasNulls = ({ name }: Field): boolean =>
    file.groups.some(({ chunks }) => chunks.get(name)?.statistics?.null_count);
  const types = new Map<string, ColumnType>(
    file.fields.filter(hasNulls).map(({ name }) => [name, 'float32']),
  );
  let bytesRead = 0;
  for (const group of file.groups) {
    const columns = await readColumns(file, [group], ({ name }) => ({
      rowCount: group.start,
      type: types.get(name),
    }));
    for (const [name, { type }] of columns) types.set(name, type);
    bytesRead += bytesOf(group);
    yield { columns, rowCount: group.rowCount, bytesRead, totalBytes };
  }
}

/**
 * Reads a Parquet file in batches, holding one of its row groups at a time; a batch never spans two. Every batch has
 * the same types. Pass a `Blob` for a large file, as any other source is held whole.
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
