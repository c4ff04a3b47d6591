/** Arrow's file and stream formats, which Flechette decodes. */
import type * as Flechette from '@uwdata/flechette';
import { options } from '../../engine/basics/arguments.js';
import { invalid } from '../../engine/basics/errors.js';
import { hasMagic } from '../bytes/binary.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { wrongFormat } from '../bytes/signature.js';
import { readAll, type Source } from '../bytes/source.js';
import { damaged, runAs, undecodable } from '../errors.js';
import { distinctNames, selectColumns, type TableOptions, tableOptionNames } from '../table/selection.js';
import { Table } from '../table/table.js';
import { checkArrowFile, checkArrowStream } from './arrow-metadata.js';
import { ColumnBuilder, fieldsOf, integerKind, type Kind, tableBytes } from './builder.js';
import { unpackLz4Frame } from './lz4.js';

const FILE_MAGIC = 'ARROW1';

function checkEnds(bytes: Uint8Array): void {
  if (hasMagic(bytes, 'FEA1'))
    throw invalid('this is a Feather file of version 1. Save it as version 2, which is Arrow.');
  if (hasMagic(bytes, '\xff\xff\xff\xff')) return;
  if (!hasMagic(bytes, FILE_MAGIC)) throw wrongFormat('an Arrow file or stream', bytes);
  if (bytes.length < 16 || !hasMagic(bytes, FILE_MAGIC, bytes.length - FILE_MAGIC.length)) {
    throw invalid(`the file is truncated: its ${bytes.length} bytes do not end with an Arrow footer.`);
  }
}

function kindOf(type: Flechette.DataType, ids: typeof Flechette.Type): Kind | undefined {
  switch (type.typeId) {
    case ids.Dictionary:
      return kindOf(type.dictionary, ids);
    case ids.RunEndEncoded:
      return kindOf(type.children[1].type, ids);
    case ids.Int:
      return integerKind(type.bitWidth, type.signed);
    case ids.Time:
    case ids.Duration:
      return 'int32';
    case ids.Null:
    case ids.Float:
      return 'float64';
    case ids.Decimal:
      return 'decimal';
    case ids.Bool:
      return 'bool';
    case ids.Utf8:
    case ids.LargeUtf8:
    case ids.Utf8View:
      return 'text';
    case ids.Date:
    case ids.Timestamp:
      return 'date';
    default:
      return undefined;
  }
}

async function decodeArrow(bytes: Uint8Array, settings: TableOptions, limit: number): Promise<Table> {
  const { CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC, Type } = await import(
    '@uwdata/flechette'
  );
  const { decompress } = await import('fzstd');
  const unpacked = new Budget(limit);
  const unpackers = [
    [CompressionType.LZ4_FRAME, unpackLz4Frame],
    [
      CompressionType.ZSTD,
      (packed: Uint8Array, length: number) => decompress(packed, new Uint8Array(length)),
    ],
  ] as const;
  // Flechette's codecs are global, so those of the user's own code are put back.
  const previous = unpackers.map(([id]) => [id, getCompressionCodec(id)] as const);
  try {
    for (const [id, unpack] of unpackers) {
      const decode = (packed: Uint8Array, length: number): Uint8Array => {
        unpacked.spend(length, 'the unpacked file');
        return unpack(packed, length);
      };
      setCompressionCodec(id, { decode } as Flechette.Codec);
    }
    (hasMagic(bytes, FILE_MAGIC) ? checkArrowFile : checkArrowStream)(bytes, new Budget(limit));
    // Flechette's typed arrays are views of the file, and must be aligned.
    const arrow = tableFromIPC(bytes.byteOffset % 8 ? bytes.slice() : bytes, { useBigInt: true });
    const selected = selectColumns(distinctNames(arrow.schema.fields.map(({ name }) => name)), settings);
    const fields = fieldsOf(selected, ({ position }) => kindOf(arrow.schema.fields[position].type, Type));
    new Budget(limit).spend(tableBytes(fields, arrow.numRows), `${arrow.numRows} rows`);
    const columns = fields.map((field) => {
      const builder = new ColumnBuilder(field, arrow.numRows);
      const column = arrow.getChildAt(field.position);
      if (column.length !== arrow.numRows)
        throw damaged(`a column has ${column.length} values for ${arrow.numRows} rows`);
      if (column.length) builder.append(column.toArray());
      return [field.name, builder.finish()] as const;
    });
    return new Table(new Map(columns), arrow.numRows);
  } catch (error) {
    throw undecodable('Arrow', error);
  } finally {
    for (const [id, codec] of previous) setCompressionCodec(id, codec as Flechette.Codec);
  }
}

/** Reads an Arrow IPC file or stream, or a Feather file: plain, or compressed with LZ4 or Zstandard. */
export function readArrow(source: Source, settings?: TableOptions): Promise<Table> {
  return runAs('readArrow', async () => {
    const given = options(settings, tableOptionNames);
    const limit = byteLimit(given.maxBytes);
    const bytes = await readAll(source, limit);
    checkEnds(bytes);
    return decodeArrow(bytes, given, limit);
  });
}
