/**
 * Walks the pages of a flat column with hyparquet's page decoders. Its own walk checks no page's claims, and spends
 * most of its time assembling lists that a flat column does not have.
 */
import type {
  ColumnMetaData,
  Compressors,
  DataPageHeader,
  Encoding,
  PageHeader,
  SchemaElement,
} from 'hyparquet';
import { viewOf } from '../bytes/binary.js';
import { damaged } from '../errors.js';
import { unpackLz4Block } from './lz4.js';
import { decodeRuns } from './parquet-runs.js';

/** The packed values of one column in one row group. */
export interface Chunk {
  readonly bytes: Uint8Array;
  readonly metadata: ColumnMetaData;
  readonly element: SchemaElement;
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

/** Puts in the place of each index its entry, and null where `present` has a zero. */
function expand(
  stored: ArrayLike<unknown>,
  dictionary: unknown[] | undefined,
  present: Uint32Array | undefined,
): ArrayLike<unknown> {
  if (!dictionary && !present) return stored;
  const values = new Array<unknown>((present ?? stored).length);
  for (let row = 0, next = 0; row < values.length; row++) {
    let value: unknown = null;
    if (!present || present[row]) value = dictionary ? dictionary[stored[next++] as number] : stored[next++];
    if (value === undefined) throw damaged(`a page has no value for its row ${row}`);
    values[row] = value;
  }
  return values;
}

type Unpack = (packed: Uint8Array, length: number) => Uint8Array;

/** A data page's runs that tell values from nulls, and its values. Version 2 packs only the values. */
function splitPage(
  packed: Uint8Array,
  header: PageHeader,
  isOptional: boolean,
  unpack: Unpack,
): [levels: Uint8Array, body: Uint8Array] {
  const { data_page_header_v2: v2, uncompressed_page_size: size } = header;
  if (v2) {
    const end = v2.repetition_levels_byte_length + v2.definition_levels_byte_length;
    const body = packed.subarray(end);
    return [
      packed.subarray(v2.repetition_levels_byte_length, end),
      v2.is_compressed && size > end ? unpack(body, size - end) : body,
    ];
  }
  const page = unpack(packed, size);
  const end = isOptional ? 4 + viewOf(page).getUint32(0, true) : 0;
  return [page.subarray(4, end), page.subarray(end)];
}

/** The values of each page of `chunk`. */
export async function* pagesOf({
  bytes,
  metadata,
  element,
  rowCount,
}: Chunk): AsyncGenerator<ArrayLike<unknown>> {
  const { parquetHeader } = await import('hyparquet/src/column.js');
  const { convert, DEFAULT_PARSERS } = await import('hyparquet/src/convert.js');
  const { decompressPage, readDataPage } = await import('hyparquet/src/datapage.js');
  const { type, codec, path_in_schema: pathInSchema, total_uncompressed_size: chunkBytes } = metadata;
  const compressors = await compressorsFor(codec);
  const unpack: Unpack = (packed, length) => decompressPage(packed, length, codec, compressors);
  const parsers = { ...DEFAULT_PARSERS, ...dateParsers, jsonFromBytes: DEFAULT_PARSERS.stringFromBytes };
  // With an empty schema path, hyparquet expects bare values.
  const decoder = { type, codec, pathInSchema, schemaPath: [], element, parsers };
  const decode = (body: Uint8Array, encoding: Encoding, count: number): ArrayLike<unknown> => {
    const page = { num_values: count, encoding } as DataPageHeader;
    return convert(readDataPage(body, page, decoder).dataPage, decoder);
  };
  const isOptional = element.repetition_type !== 'REQUIRED';
  const reader = { view: viewOf(bytes), offset: 0 };
  let dictionary: unknown[] = [];
  for (let rowsLeft = rowCount; rowsLeft > 0; ) {
    const header = parquetHeader(reader);
    const {
      compressed_page_size: packedSize,
      uncompressed_page_size: size,
      dictionary_page_header: entries,
    } = header;
    const packed = bytes.subarray(reader.offset, reader.offset + packedSize);
    if (packed.length !== packedSize || !(size <= chunkBytes)) {
      throw damaged(
        `a page claims ${size} bytes packed into ${packedSize}, in a column chunk of ${chunkBytes}`,
      );
    }
    reader.offset += packedSize;
    const page = entries ?? header.data_page_header ?? header.data_page_header_v2;
    const most = entries ? 8 * size : rowsLeft;
    if (!page || !(page.num_values >= 0 && page.num_values <= most)) {
      throw damaged(`a page claims ${page?.num_values} values, where at most ${most} can be`);
    }
    const { num_values: rows, encoding } = page;
    if (entries) {
      dictionary = rows ? withPlainNumbers(decode(unpack(packed, size), 'PLAIN', rows)) : [];
      continue;
    }
    rowsLeft -= rows;
    const [levels, body] = splitPage(packed, header, isOptional, unpack);
    const flags = isOptional ? decodeRuns(levels, 1, rows) : undefined;
    const present = flags?.includes(0) ? flags : undefined;
    const count = present ? present.reduce((sum, flag) => sum + flag, 0) : rows;
    if (count === 0) yield expand([], undefined, present);
    else if (encoding.endsWith('_DICTIONARY'))
      yield expand(decodeRuns(body.subarray(1), body[0] ?? 1, count), dictionary, present);
    else if (encoding === 'RLE') yield expand(decodeRuns(body.subarray(4), 1, count), undefined, present);
    else yield expand(decode(body, encoding, count), undefined, present);
  }
}
