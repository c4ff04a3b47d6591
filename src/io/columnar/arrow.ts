/** Arrow's file and stream formats, which Flechette decodes. */
import type * as Flechette from '@uwdata/flechette';
import { options } from '../../engine/basics/arguments.js';
import { invalid } from '../../engine/basics/errors.js';
import { hasMagic } from '../bytes/binary.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { wrongFormat } from '../bytes/signature.js';
import { readAll, type Source } from '../bytes/source.js';
import { damaged, runAs, undecodable } from '../errors.js';
import { ColumnBuilder } from '../table/builder.js';
import { type TableOptions, tableOptionNames } from '../table/selection.js';
import { Table } from '../table/table.js';
import { appendBatch, leavesOf } from './arrow-columns.js';
import { checkArrowFile, checkArrowStream } from './arrow-metadata.js';
import { fieldsOf } from './fields.js';
import { unpackLz4Frame } from './lz4.js';

const FILE_MAGIC = 'ARROW1';

function checkEnds(bytes: Uint8Array): void {
  if (hasMagic(bytes, '\xff\xff\xff\xff')) return;
  if (!hasMagic(bytes, FILE_MAGIC)) throw wrongFormat('an Arrow file or stream', bytes);
  if (bytes.length < 16 || !hasMagic(bytes, FILE_MAGIC, bytes.length - FILE_MAGIC.length)) {
    throw invalid(`the file is truncated: its ${bytes.length} bytes do not end with an Arrow footer.`);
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
    const arrow = tableFromIPC(bytes.byteOffset % 8 ? bytes.slice() : bytes, {
      useBigInt: true,
      useDecimalInt: true,
    });
    const { fields, ...remarks } = fieldsOf(leavesOf(arrow.schema.fields, Type), settings);
    const budget = new Budget(limit);
    const columns = fields.map((field) => {
      const builder = new ColumnBuilder(field, arrow.numRows, budget);
      const { length, data } = arrow.getChildAt(field.position);
      if (length !== arrow.numRows) throw damaged(`a column has ${length} values for ${arrow.numRows} rows`);
      for (const batch of data) appendBatch(builder, field, batch);
      return [field.name, builder.finish((row) => `row ${row}`)] as const;
    });
    return new Table(new Map(columns), arrow.numRows, remarks);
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
