/** An open Parquet file, which hyparquet decodes one column of one row group at a time. */
import type { ColumnMetaData, Compressors, FileMetaData, ParquetReadOptions, SchemaTree } from 'hyparquet';
import { invalid, show } from '../../core/errors.js';
import { hasMagic } from '../bytes/binary.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { wrongFormat } from '../bytes/signature.js';
import { openSeekable, type SeekableFile, type Source } from '../bytes/source.js';
import { damaged, undecodable } from '../errors.js';
import { type Selected, selectColumns, type TableOptions } from '../table/selection.js';
import { type ColumnBuilder, type Field, fieldsOf, integerKind, type Kind } from './builder.js';

/** Rows that are stored together. */
export interface RowGroup {
  readonly start: number;
  readonly rowCount: number;
  /** Where each top-level column's values are, by its name. */
  readonly chunks: ReadonlyMap<string, ColumnMetaData>;
}

/** Milliseconds in the place of a `Date` for each value, which would take five times the memory. */
const parsers = {
  timestampFromMilliseconds: Number,
  timestampFromMicroseconds: (micros: bigint) => Number(micros / 1000n),
  timestampFromNanoseconds: (nanos: bigint) => Number(nanos / 1_000_000n),
  dateFromDays: (days: number) => days * 86_400_000,
  jsonFromBytes: (bytes: Uint8Array) => bytes && new TextDecoder().decode(bytes),
} as ParquetReadOptions['parsers'];

function kindOf({ element, children }: SchemaTree, declared: Selected['declared']): Kind | undefined {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  const is = (pattern: RegExp): boolean => pattern.test(converted) || pattern.test(logical?.type ?? '');
  if (children.length || element.repetition_type === 'REPEATED') return undefined;
  if (converted === 'DECIMAL') return 'decimal';
  if (converted === 'DATE' || is(/^TIMESTAMP/) || type === 'INT96') return 'date';
  if (is(/^(DECIMAL|DATE)$/)) return undefined;
  if (type === 'FLOAT' || type === 'DOUBLE' || is(/^FLOAT16$/)) return 'float32';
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

/** The rare codecs are a large library, which is loaded only for a file that needs it. */
async function unpackerOf(codec: keyof Compressors): Promise<Compressors[keyof Compressors]> {
  if (codec === 'UNCOMPRESSED') return undefined;
  if (codec === 'ZSTD') {
    const { decompress } = await import('fzstd');
    return (packed, length) => decompress(packed, new Uint8Array(length));
  }
  if (codec !== 'SNAPPY') return (await import('hyparquet-compressors')).compressors[codec];
  const { snappyUncompress } = await import('hyparquet');
  return (packed, length) => {
    const page = new Uint8Array(length);
    snappyUncompress(packed, page);
    return page;
  };
}

/** The codec of `chunk`, made to refuse pages that claim more than the chunk does. */
async function boundedCompressors({
  codec,
  total_uncompressed_size: total,
}: ColumnMetaData): Promise<Compressors> {
  const unpack = await unpackerOf(codec);
  const bounded = (packed: Uint8Array, length: number): Uint8Array | undefined => {
    if (length > total) throw damaged(`a page claims ${length} bytes, in a column chunk of ${total}`);
    return unpack?.(packed, length);
  };
  return unpack ? { [codec]: bounded } : {};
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
    private readonly metadata: FileMetaData,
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
      const { children } = parquetSchema(metadata);
      const selected = selectColumns(
        children.map(({ element }) => element.name),
        settings,
      );
      return new ParquetFile(
        file,
        metadata,
        fieldsOf(selected, ({ position, declared }) => kindOf(children[position], declared)),
        limit,
      );
    } catch (error) {
      throw undecodable('Parquet', error);
    }
  }

  /** Decodes the values of `field` in `group` into `builder`. */
  async decode(
    { name }: Field,
    { start, rowCount, chunks }: RowGroup,
    builder: ColumnBuilder,
  ): Promise<void> {
    const chunk = chunks.get(name);
    if (!chunk) throw damaged(`the rows from ${start} have no column ${show(name)}`);
    const bytes = Math.max(Number(chunk.total_uncompressed_size), Number(chunk.total_compressed_size));
    new Budget(this.limit).spend(bytes, `a row group of the column ${show(name)}`);
    const { parquetRead } = await import('hyparquet');
    const compressors = await boundedCompressors(chunk);
    const pages: ArrayLike<unknown>[] = [];
    await parquetRead({
      file: this.file,
      metadata: this.metadata,
      columns: [name],
      rowStart: start,
      rowEnd: start + rowCount,
      compressors,
      parsers,
      onChunk: ({ columnData }) => pages.push(columnData),
    }).catch((error) => {
      throw undecodable('Parquet', error);
    });
    for (const page of pages) builder.append(page);
  }
}
