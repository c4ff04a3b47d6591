/**
 * Walks the pages of a flat column with hyparquet's page decoders. Its own walk checks no page's claims, and spends
 * most of its time assembling lists that a flat column does not have.
 */
import type { ColumnMetaData, Compressors, SchemaTree } from 'hyparquet';
import { viewOf } from '../bytes/binary.js';
import { damaged } from '../errors.js';
import { unpackLz4Block } from './lz4.js';

/** The packed values of one column in one row group. */
export interface Chunk {
  readonly bytes: Uint8Array;
  readonly metadata: ColumnMetaData;
  /** The root of the schema, and the column. */
  readonly schemaPath: SchemaTree[];
  readonly rowCount: number;
}

/** Milliseconds in the place of a `Date` for each value, which would take five times the memory. */
const dateParsers = {
  timestampFromMilliseconds: Number,
  timestampFromMicroseconds: (micros: bigint) => Number(micros / 1000n),
  timestampFromNanoseconds: (nanos: bigint) => Number(nanos / 1_000_000n),
  dateFromDays: (days: number) => days * 86_400_000,
};

/** hyparquet has Snappy built in. The rarer codecs are a large library, loaded only for a file that needs it. */
async function compressorsFor(codec: keyof Compressors): Promise<Compressors | undefined> {
  if (codec === 'UNCOMPRESSED' || codec === 'SNAPPY') return undefined;
  if (codec === 'LZ4_RAW') return { LZ4_RAW: unpackLz4Block };
  if (codec !== 'ZSTD') return (await import('hyparquet-compressors')).compressors;
  const { decompress } = await import('fzstd');
  return { ZSTD: (packed, length) => decompress(packed, new Uint8Array(length)) };
}

/** Bigints as numbers where that is exact, so that a dictionary's entries are converted once and not for each row. */
const withPlainNumbers = (values: ArrayLike<unknown>): unknown[] =>
  Array.from(values, (value) =>
    typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value,
  );

/** Puts in the place of each index its entry, and null where the definition level is 0. */
function expand(
  stored: ArrayLike<unknown>,
  dictionary: unknown[] | undefined,
  levels: number[] = [],
): ArrayLike<unknown> {
  if (!dictionary && levels.length === 0) return stored;
  const values = new Array<unknown>(levels.length || stored.length);
  for (let row = 0, next = 0; row < values.length; row++) {
    if (levels.length && levels[row] === 0) values[row] = null;
    else values[row] = dictionary ? dictionary[stored[next++] as number] : stored[next++];
    if (values[row] === undefined) throw damaged(`a page has no value for its row ${row}`);
  }
  return values;
}

/** The values of each page of `chunk`. */
export async function* pagesOf({
  bytes,
  metadata,
  schemaPath,
  rowCount,
}: Chunk): AsyncGenerator<ArrayLike<unknown>> {
  const { parquetHeader, readPage } = await import('hyparquet/src/column.js');
  const { convert, DEFAULT_PARSERS } = await import('hyparquet/src/convert.js');
  const { decompressPage, readDataPage, readDataPageV2 } = await import('hyparquet/src/datapage.js');
  const { type, codec, path_in_schema: pathInSchema, total_uncompressed_size: chunkBytes } = metadata;
  const compressors = await compressorsFor(codec);
  const parsers = { ...DEFAULT_PARSERS, ...dateParsers, jsonFromBytes: DEFAULT_PARSERS.stringFromBytes };
  const decoder = {
    type,
    codec,
    pathInSchema,
    schemaPath,
    element: schemaPath[1].element,
    compressors,
    parsers,
  };
  const reader = { view: viewOf(bytes), offset: 0 };
  let dictionary: unknown[] = [];
  for (let rowsLeft = rowCount; rowsLeft > 0; ) {
    const header = parquetHeader(reader);
    const { compressed_page_size: packedSize, uncompressed_page_size: size } = header;
    if (!(packedSize >= 0 && reader.offset + packedSize <= bytes.length && size <= chunkBytes)) {
      throw damaged(
        `a page claims ${size} bytes packed into ${packedSize}, in a column chunk of ${chunkBytes}`,
      );
    }
    const { data_page_header: v1, data_page_header_v2: v2, dictionary_page_header: entries } = header;
    const page = entries ?? v1 ?? v2;
    const most = entries ? 8 * size : rowsLeft;
    if (!page || !(page.num_values >= 0 && page.num_values <= most)) {
      throw damaged(`a page claims ${page?.num_values} values, where at most ${most} can be`);
    }
    if (entries) {
      dictionary = withPlainNumbers(
        convert(readPage(reader, header, decoder, undefined, undefined, 0).data ?? [], decoder),
      );
      continue;
    }
    const packed = bytes.subarray(reader.offset, reader.offset + packedSize);
    const { dataPage, definitionLevels } = v1
      ? readDataPage(decompressPage(packed, size, codec, compressors), v1, decoder)
      : readDataPageV2(packed, header, decoder);
    reader.offset += packedSize;
    rowsLeft -= page.num_values;
    yield page.encoding.endsWith('_DICTIONARY')
      ? expand(dataPage, dictionary, definitionLevels)
      : expand(convert(dataPage, decoder), undefined, definitionLevels);
  }
}
