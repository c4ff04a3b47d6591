/** Compressed files, files of another format, and reading a part of a file. */
import { gzipSync } from 'fflate';
import * as tf from 'tensorweft';
import * as io from 'tensorweft/io';
import { expect, test } from 'vitest';
import { arrayFile, collect, contents, hardFile, streamOf, tableFile, utf8, writtenFile } from './support.js';

function plain(result) {
  if (result instanceof io.Table) return contents(result);
  if (result instanceof tf.Tensor) return result.arraySync();
  if (result instanceof tf.SparseTensor) return result.toDense().arraySync();
  return Object.values(result).map(plain);
}

/** A Zstandard frame of one block that is stored as it is. */
const zstdFrame = (bytes) => {
  const header = (bytes.length << 3) | 1;
  return Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0x38, header, header >> 8, header >> 16, ...bytes);
};

test.each([
  ['readCsv', hardFile('spaced.csv')],
  ['readJson', hardFile('rows.jsonl')],
  ['readXlsx', writtenFile('frame.xlsx')],
  ['readParquet', hardFile('embeddings.parquet')],
  ['readArrow', tableFile('nested arrow')],
  ['readNpy', arrayFile('readNpy', '<f8')],
  ['readNpz', arrayFile('readNpz', 'stored')],
  ['readSparseNpz', hardFile('sp_eye.npz')],
  ['readMatrixMarket', arrayFile('readMatrixMarket', 'coordinate general')],
  ['readSafetensors', arrayFile('readSafetensors', 'every dtype')],
])('%s unpacks gzip and Zstandard', async (reader, bytes) => {
  const expected = plain(await io[reader](bytes));
  for (const packed of [gzipSync(bytes), zstdFrame(bytes)])
    for (const source of [packed, new Blob([packed]), streamOf(packed, 3)])
      expect(plain(await io[reader](source))).toEqual(expected);
});

test.each(['rows.csv.gz', 'two members.csv.gz', 'rows.csv.zst', 'two frames.csv.zst'])(
  '%s is read in any pieces, and refused if it is cut short',
  async (name) => {
    const [packed, expected] = [writtenFile(name), contents(await io.readCsv(writtenFile('rows.csv')))];
    for (const size of [1, 100, 1e6])
      expect(contents(await io.readCsv(streamOf(packed, size)))).toEqual(expected);
    for (const cut of [1, 5, 9, 100])
      await expect(io.readCsv(packed.subarray(0, -cut))).rejects.toThrow(/^readCsv: .*truncated/);
  },
);

test('gzip is held to the checksum of each member', async () => {
  const member = gzipSync(utf8('a\n1\n'), { level: 0 });
  const wrong = member.map((byte, at) => (at === member.length - 10 ? byte + 1 : byte));
  for (const file of [wrong, Uint8Array.of(...wrong, ...member)])
    await expect(io.readCsv(file)).rejects.toThrow('does not match its checksum');
});

test('maxBytes bounds what is unpacked, and a stream unpacks only what it needs', async () => {
  const packed = gzipSync(utf8(`a\n${'1\n'.repeat(100000)}`));
  for (const reader of ['readNpy', 'readParquet', 'readCsv'])
    for (const file of [packed, writtenFile('zeros.zst')])
      await expect(io[reader](file, { maxBytes: 50000 })).rejects.toThrow('the unpacked file would take');
  const reports = [];
  const onProgress = (report) => reports.push(report);
  await collect(io.streamCsv(packed, { maxBytes: 250000, batchSize: 50000, onProgress }));
  expect(reports.at(-1)).toEqual({ rowsRead: 100000, bytesRead: packed.length, totalBytes: packed.length });
  const wide = zstdFrame(utf8('a\n1')).fill(0xa0, 5, 6);
  await expect(io.readCsv(wide)).rejects.toThrow('needs a window of 1 GiB');
});

test.each([
  [writtenFile('bz2'), 'bzip2'],
  [writtenFile('xz'), 'xz'],
  [writtenFile('pickle'), 'a Python pickle'],
  [gzipSync(writtenFile('pickle')), 'a Python pickle'],
  [arrayFile('readSafetensors', 'every dtype'), 'Use readSafetensors'],
  [writtenFile('sales.xlsx'), 'Use readXlsx'],
])('file %# is named in the error: $1', async (file, name) => {
  for (const reader of ['readCsv', 'readJson', 'readParquet', 'readArrow', 'readNpy', 'readNpz'])
    await expect(io[reader](file)).rejects.toThrow(new RegExp(`^${reader}: expected .*${name}`));
});

test('of a Blob, readSafetensors reads the header and the named tensors, whatever its size', async () => {
  const blob = new Blob([await io.writeSafetensors({ big: tf.zeros([50000]), small: [1, 2, 3, 4] })]);
  const slice = blob.slice.bind(blob);
  let bytesRead = 0;
  blob.slice = (...range) => {
    bytesRead += slice(...range).size;
    return slice(...range);
  };
  blob.stream = blob.arrayBuffer = undefined;
  expect(plain(await io.readSafetensors(blob, { names: ['small'], maxBytes: 1000 }))).toEqual([[1, 2, 3, 4]]);
  expect(bytesRead).toBeLessThan(200);
  await expect(io.readSafetensors(blob, { maxBytes: 1000 })).rejects.toThrow('would take');
});
