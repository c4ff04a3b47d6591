/**
 * Walks the pages of a column with hyparquet's page decoders. Its own walk checks no page's claims, and spends most
 * of its time making an array of each list.
 */
import type { ColumnMetaData, DataPageHeader, Encoding, PageHeader } from 'hyparquet';
import { viewOf } from '../bytes/binary.js';
import { damaged } from '../errors.js';
import { decimalValue } from './decimals.js';
import { type Unpack, unpackerFor } from './parquet-codecs.js';
import { decodeRuns } from './parquet-runs.js';
import type { Leaf } from './parquet-schema.js';

/** The packed values of one column in one row group. */
interface Chunk {
  readonly bytes: Uint8Array;
  readonly metadata: ColumnMetaData;
  readonly leaf: Leaf;
  /** One for each row, or in lists for each item and each list that has none. */
  readonly entryCount: number;
}

/** Some entries of a column. */
interface Page {
  /** One for each entry that is no empty or missing list, with null where it is missing. */
  readonly values: ArrayLike<unknown>;
  /** For each entry, the depth of the list that it continues, or 0 if it starts a row. Only lists have them. */
  readonly repetitions: Uint32Array | undefined;
  /** For each entry, how many of the optional and repeated fields on its path are there. */
  readonly definitions: Uint32Array | undefined;
}

/** Milliseconds in the place of a `Date` for each value, which would take five times the memory. */
const dateParsers = {
  timestampFromMilliseconds: Number,
  timestampFromMicroseconds: (micros: bigint) => Number(micros / 1000n),
  timestampFromNanoseconds: (nanos: bigint) => Number(nanos / 1_000_000n),
  dateFromDays: (days: number) => days * 86_400_000,
};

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

/** A data page's runs of repetition and of definition levels, and its values. Version 2 packs only the values. */
function splitPage(packed: Uint8Array, header: PageHeader, leaf: Leaf, unpack: Unpack): Uint8Array[] {
  const { data_page_header_v2: v2, uncompressed_page_size: size } = header;
  if (v2) {
    const middle = v2.repetition_levels_byte_length;
    const end = middle + v2.definition_levels_byte_length;
    const body = packed.subarray(end);
    return [
      packed.subarray(0, middle),
      packed.subarray(middle, end),
      v2.is_compressed && size > end ? unpack(body, size - end) : body,
    ];
  }
  let rest = unpack(packed, size);
  const runs = [leaf.depth, leaf.maxDefinition].map((most) => {
    const end = most ? 4 + viewOf(rest).getUint32(0, true) : 0;
    const own = rest.subarray(4, end);
    rest = rest.subarray(end);
    return own;
  });
  return [...runs, rest];
}

const levelsIn = (runs: Uint8Array, most: number, count: number): Uint32Array | undefined =>
  most ? decodeRuns(runs, 32 - Math.clz32(most), count) : undefined;

/** How many values a page stores, and if some of its items are missing, which are not. */
function presence(
  definitions: Uint32Array | undefined,
  count: number,
  { maxDefinition, itemDefinitions }: Leaf,
): [stored: number, present?: Uint32Array] {
  if (!definitions || (maxDefinition === 1 && !definitions.includes(0))) return [count];
  const least = itemDefinitions.at(-1) ?? 0;
  const present = new Uint32Array(count);
  let [stored, items] = [0, 0];
  for (let i = 0; i < count; i++) {
    if (definitions[i] === maxDefinition) {
      present[items] = 1;
      stored++;
    }
    if (definitions[i] >= least) items++;
  }
  return stored === items ? [stored] : [stored, present.subarray(0, items)];
}

type Decode = (body: Uint8Array, encoding: Encoding, count: number) => ArrayLike<unknown>;

async function decoderOf({ metadata, leaf: { element, kind } }: Chunk): Promise<Decode> {
  const { convert, DEFAULT_PARSERS } = await import('hyparquet/src/convert.js');
  const { readDataPage } = await import('hyparquet/src/datapage.js');
  const { type, codec, path_in_schema: pathInSchema } = metadata;
  const parsers = { ...DEFAULT_PARSERS, ...dateParsers, jsonFromBytes: DEFAULT_PARSERS.stringFromBytes };
  // With an empty schema path, hyparquet expects bare values.
  const decoder = { type, codec, pathInSchema, schemaPath: [], element, parsers };
  return (body, encoding, count) => {
    const read = (length: number, as = type) =>
      readDataPage(body, { num_values: length, encoding } as DataPageHeader, { ...decoder, type: as })
        .dataPage;
    let stored = read(count);
    if (encoding === 'DELTA_BINARY_PACKED' && stored instanceof Int32Array) {
      // A first value of 2³¹ or more takes 33 bits, of which hyparquet keeps 32 unless it reads it as an INT64.
      const lost = Number(BigInt.asIntN(32, read(1, 'INT64')[0])) - stored[0];
      if (lost) stored = stored.map((value) => value + lost);
    }
    if (kind !== 'decimal') return convert(stored, decoder);
    return Array.from(stored as ArrayLike<number>, (value) => decimalValue(value, element.scale ?? 0));
  };
}

/** The pages of `chunk`. It rejects only if a library does not load; a fault of the file throws as they are read. */
export async function pagesOf(chunk: Chunk): Promise<Iterable<Page>> {
  const { parquetHeader } = await import('hyparquet/src/column.js');
  return walk(chunk, parquetHeader, await unpackerFor(chunk.metadata.codec), await decoderOf(chunk));
}

function* walk(
  { bytes, metadata, leaf, entryCount }: Chunk,
  readHeader: (reader: { view: DataView; offset: number }) => PageHeader,
  unpack: Unpack,
  decode: Decode,
): Generator<Page> {
  const chunkBytes = metadata.total_uncompressed_size;
  const reader = { view: viewOf(bytes), offset: 0 };
  let dictionary: unknown[] = [];
  const valuesIn = (body: Uint8Array, encoding: Encoding, count: number, present?: Uint32Array) => {
    if (count === 0) return expand([], undefined, present);
    if (encoding.endsWith('_DICTIONARY'))
      return expand(decodeRuns(body.subarray(1), body[0] ?? 1, count), dictionary, present);
    const stored =
      encoding === 'RLE' ? decodeRuns(body.subarray(4), 1, count) : decode(body, encoding, count);
    return expand(stored, undefined, present);
  };
  for (let left = entryCount; left > 0; ) {
    const header = readHeader(reader);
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
    const most = entries ? 8 * size : left;
    if (!page || !(page.num_values >= 0 && page.num_values <= most)) {
      throw damaged(`a page claims ${page?.num_values} values, where at most ${most} can be`);
    }
    const { num_values: count, encoding } = page;
    if (entries) {
      dictionary = count ? withPlainNumbers(decode(unpack(packed, size), 'PLAIN', count)) : [];
      continue;
    }
    left -= count;
    const [repetitionRuns, definitionRuns, body] = splitPage(packed, header, leaf, unpack);
    const definitions = levelsIn(definitionRuns, leaf.maxDefinition, count);
    yield {
      values: valuesIn(body, encoding, ...presence(definitions, count, leaf)),
      repetitions: levelsIn(repetitionRuns, leaf.depth, count),
      definitions,
    };
  }
}
