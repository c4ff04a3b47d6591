/** An open Parquet file: what its footer says, and its values by column and row group. */
import type { ColumnMetaData, FileMetaData, SchemaTree } from 'hyparquet';
import { invalid, show } from '../../engine/basics/errors.js';
import { hasMagic } from '../bytes/binary.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { wrongFormat } from '../bytes/signature.js';
import { openSeekable, type SeekableFile, type Source } from '../bytes/source.js';
import { damaged, undecodable } from '../errors.js';
import { type Selected, selectColumns, type TableOptions } from '../table/selection.js';
import { type ColumnBuilder, type Field, fieldsOf, integerKind, type Kind } from './builder.js';
import { pagesOf } from './parquet-pages.js';

/** Rows that are stored together. */
export interface RowGroup {
  readonly start: number;
  readonly rowCount: number;
  /** Where each top-level column's values are, by its name. */
  readonly chunks: ReadonlyMap<string, ColumnMetaData>;
}

function kindOf({ element, children }: SchemaTree, declared: Selected['declared']): Kind | undefined {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  const is = (pattern: RegExp): boolean => pattern.test(converted) || pattern.test(logical?.type ?? '');
  if (children.length || element.repetition_type === 'REPEATED') return undefined;
  if (converted === 'DECIMAL') return 'decimal';
  if (converted === 'DATE' || is(/^TIMESTAMP/) || type === 'INT96') return 'date';
  if (is(/^(DECIMAL|DATE)$/)) return undefined;
  if (type === 'DOUBLE') return 'float64';
  if (type === 'FLOAT' || is(/^FLOAT16$/)) return 'float32';
  if (type === 'BOOLEAN') return 'bool';
  if (is(/^(UTF8|STRING|ENUM|JSON|UUID)$/)) return 'text';
  // Some old writers do not mark their strings, which then look like any binary column.
  if (type === 'BYTE_ARRAY' && !converted && !logical && declared === 'text') return 'text';
  if (type !== 'INT32' && type !== 'INT64') return undefined;
  if (logical?.type === 'INTEGER') return integerKind(logical.bitWidth, logical.isSigned);
  return converted.startsWith('UINT_') ? integerKind(Number(converted.slice(5)), false) : 'int32';
}

async function checkEnds(file: SeekableFile): Promise<void> {
  const start = new Uint8Array(await file.slice(0, 32));
  if (hasMagic(start, 'PARE')) throw invalid('the file is encrypted. Save it without encryption.');
  if (!hasMagic(start, 'PAR1')) throw wrongFormat('a Parquet file', start);
  if (file.byteLength < 12 || !hasMagic(new Uint8Array(await file.slice(file.byteLength - 4)), 'PAR1')) {
    throw invalid(`the file is truncated: its ${file.byteLength} bytes do not end with a Parquet footer.`);
  }
}

function rowGroupsOf({ row_groups: stored, num_rows: total }: FileMetaData): RowGroup[] {
  let end = 0;
  const groups = stored.map(({ num_rows: count, columns }) => {
    if (!(count >= 0)) throw damaged(`a row group has ${count} rows`);
    const chunks = columns.flatMap(({ meta_data: chunk }) =>
      chunk ? [[chunk.path_in_schema[0], chunk] as const] : [],
    );
    end += Number(count);
    return { start: end - Number(count), rowCount: Number(count), chunks: new Map(chunks) };
  });
  if (end !== Number(total)) throw damaged(`it claims ${total} rows, but its row groups have ${end}`);
  return groups.filter(({ rowCount }) => rowCount > 0);
}

/** The chosen columns of a file, and the means to decode them. */
export class ParquetFile {
  readonly groups: readonly RowGroup[];
  readonly rowCount: number;

  private constructor(
    private readonly file: SeekableFile,
    metadata: FileMetaData,
    private readonly schema: SchemaTree,
    readonly fields: readonly Field[],
    readonly limit: number,
  ) {
    this.groups = rowGroupsOf(metadata);
    this.rowCount = Number(metadata.num_rows);
  }

  /** Reads the footer. */
  static async open(source: Source, settings: TableOptions): Promise<ParquetFile> {
    const limit = byteLimit(settings.maxBytes);
    const file = await openSeekable(source, limit);
    await checkEnds(file);
    const { parquetMetadataAsync, parquetSchema } = await import('hyparquet');
    try {
      const metadata = await parquetMetadataAsync(file);
      const schema = parquetSchema(metadata);
      const { children } = schema;
      const selected = selectColumns(
        children.map(({ element }) => element.name),
        settings,
      );
      return new ParquetFile(
        file,
        metadata,
        schema,
        fieldsOf(selected, ({ position, declared }) => kindOf(children[position], declared)),
        limit,
      );
    } catch (error) {
      throw undecodable('Parquet', error);
    }
  }

  /** Decodes the values of `field` in `group` into `builder`. */
  async decode(
    { name, position }: Field,
    { start, rowCount, chunks }: RowGroup,
    builder: ColumnBuilder,
  ): Promise<void> {
    const metadata = chunks.get(name);
    const from = Number(metadata?.dictionary_page_offset || metadata?.data_page_offset);
    const to = from + Number(metadata?.total_compressed_size);
    if (!metadata || !(from > 0 && from <= to && to <= this.file.byteLength)) {
      throw damaged(`the column ${show(name)} is not in the file for the rows from ${start}`);
    }
    const size = Math.max(Number(metadata.total_uncompressed_size), to - from);
    new Budget(this.limit).spend(size, `a row group of the column ${show(name)}`);
    const bytes = new Uint8Array(await this.file.slice(from, to));
    const { element } = this.schema.children[position];
    try {
      for await (const page of pagesOf({ bytes, metadata, element, rowCount })) builder.append(page);
    } catch (error) {
      throw undecodable('Parquet', error);
    }
  }
}
