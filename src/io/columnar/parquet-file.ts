/** An open Parquet file: what its footer says, and its values by column and row group. */
import type { ColumnMetaData, FileMetaData } from 'hyparquet';
import { invalid, show } from '../../engine/basics/errors.js';
import { hasMagic } from '../bytes/binary.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { SIGNATURE_BYTES, wrongFormat } from '../bytes/signature.js';
import { openSeekable, type SeekableFile, type Source } from '../bytes/source.js';
import { damaged, undecodable } from '../errors.js';
import { ColumnBuilder, type Field } from '../table/builder.js';
import type { TableOptions } from '../table/selection.js';
import type { Remarks } from '../table/table.js';
import { fieldsOf } from './fields.js';
import { pagesOf } from './parquet-pages.js';
import { countLists, type Leaf, leavesOf } from './parquet-schema.js';

/** A column to read. */
export type ParquetField = Leaf & Field;

/** Rows that are stored together. */
export interface RowGroup {
  readonly start: number;
  readonly rowCount: number;
  /** Where each column's values are, by its position. */
  readonly chunks: readonly (ColumnMetaData | undefined)[];
}

async function checkEnds(file: SeekableFile): Promise<void> {
  const start = await file.read(0, SIGNATURE_BYTES);
  if (hasMagic(start, 'PARE')) throw invalid('the file is encrypted. Save it without encryption.');
  if (!hasMagic(start, 'PAR1')) throw wrongFormat('a Parquet file', start);
  if (file.byteLength < 12 || !hasMagic(await file.read(file.byteLength - 4), 'PAR1')) {
    throw invalid(`the file is truncated: its ${file.byteLength} bytes do not end with a Parquet footer.`);
  }
}

function rowGroupsOf({ row_groups: stored, num_rows: total }: FileMetaData): RowGroup[] {
  let end = 0;
  const groups = stored.map(({ num_rows: count, columns }) => {
    if (!(count >= 0)) throw damaged(`a row group has ${count} rows`);
    end += Number(count);
    const chunks = columns.map(({ meta_data: chunk }) => chunk);
    return { start: end - Number(count), rowCount: Number(count), chunks };
  });
  // Some writers leave the total at 0.
  if (end !== Number(total) && total !== 0n)
    throw damaged(`it claims ${total} rows, but its row groups have ${end}`);
  return groups.filter(({ rowCount }) => rowCount > 0);
}

/** The number of rows in `groups`. */
export const rowsIn = (groups: readonly RowGroup[]): number =>
  groups.reduce((sum, { rowCount }) => sum + rowCount, 0);

/** The chosen columns of a file, and the means to decode them. */
export class ParquetFile {
  private constructor(
    private readonly file: SeekableFile,
    readonly groups: readonly RowGroup[],
    readonly fields: readonly ParquetField[],
    readonly remarks: Remarks,
    readonly limit: number,
  ) {}

  /** Reads the footer. */
  static async open(source: Source, settings: TableOptions): Promise<ParquetFile> {
    const limit = byteLimit(settings.maxBytes);
    const file = await openSeekable(source, limit);
    await checkEnds(file);
    const { parquetMetadataAsync, parquetSchema } = await import('hyparquet');
    try {
      const metadata = await parquetMetadataAsync({
        byteLength: file.byteLength,
        slice: async (start, end) => (await file.read(start, end)).slice().buffer,
      });
      const { fields, ...remarks } = fieldsOf(leavesOf(parquetSchema(metadata)), settings);
      return new ParquetFile(file, rowGroupsOf(metadata), fields, remarks, limit);
    } catch (error) {
      throw undecodable('Parquet', error);
    }
  }

  /** The values of `field` in `groups`, which `budget` pays for. */
  async gather(field: ParquetField, groups: readonly RowGroup[], budget: Budget): Promise<ColumnBuilder> {
    const builder = new ColumnBuilder(field, rowsIn(groups), budget);
    for (const group of groups) await this.decode(field, group, builder);
    return builder;
  }

  private async decode(leaf: ParquetField, group: RowGroup, builder: ColumnBuilder): Promise<void> {
    const { name, position, depth, element } = leaf;
    const metadata = group.chunks[position];
    const from = Number(metadata?.dictionary_page_offset || metadata?.data_page_offset);
    const to = from + Number(metadata?.total_compressed_size);
    const entryCount = depth ? Number(metadata?.num_values) : group.rowCount;
    const isInFile = from > 0 && from <= to && to <= this.file.byteLength && entryCount >= group.rowCount;
    if (!isInFile || metadata?.path_in_schema?.at(-1) !== element.name)
      throw damaged(`the column ${show(name)} is not in the file for the rows from ${group.start}`);
    const size = Math.max(Number(metadata.total_uncompressed_size), to - from);
    new Budget(this.limit).spend(size, `a row group of the column ${show(name)}`);
    if (depth) builder.expect(entryCount);
    const bytes = await this.file.read(from, to);
    const pages = await pagesOf({ bytes, metadata, leaf, entryCount });
    try {
      for (const { values, repetitions, definitions } of pages) {
        const count =
          repetitions && definitions && countLists(builder.levels, leaf, repetitions, definitions);
        if (count !== undefined && count !== values.length)
          throw damaged(`a page has ${values.length} values for lists of ${count}`);
        builder.append(values);
      }
    } catch (error) {
      throw undecodable('Parquet', error);
    }
  }
}
