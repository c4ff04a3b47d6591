import { decompressLz4Raw } from 'hyparquet-compressors/src/lz4.js';
import { readArrow, readParquet, streamParquet } from 'tensorweft/io';
import { expect, test } from 'vitest';
import tables from '../fixtures/tables.json';
import { collect, contents, joined, tableFile } from './support.js';

const readerOf = (name) => (name.endsWith('parquet') ? readParquet : readArrow);
const read = (name, options) => readerOf(name)(tableFile(name), options);
const expected = {
  real: ['float32', [1.5, Number.NaN, -0.25, Math.fround(0.1)]],
  count: ['int32', [1, -2, 2147483647, 4]],
  whole: ['int32', [16777217, 1, 2, 3]],
  gaps: ['float32', [1, 2, 3, Number.NaN]],
  byte: ['uint8', [0, 255, 7, 8]],
  unsigned: ['uint32', [4294967295, 0, 1, 2]],
  id: ['text', ['1', '2', '9007199254740993', '3']],
  flag: ['bool', [1, 0, 1, 1]],
  name: ['text', ['Zoë', null, '', 'Zoë']],
  kind: ['text', ['a', 'b', 'a', null]],
  day: ['date', [new Date('2024-01-31'), null, new Date('1969-12-31'), new Date(0)]],
  time: ['date', [new Date('2024-01-31T12:34:56.789Z'), new Date(0), new Date(1), new Date(-1)]],
};

test.each(Object.keys(tables).filter((name) => name.includes('.')))('%s', async (name) => {
  const table = await readerOf(name)(Uint8Array.of(0, ...tableFile(name)).subarray(1));
  const columns = Object.entries(contents(table)).map(([key, values]) => [key, [table.types[key], values]]);
  expect(columns).toEqual(Object.entries(expected));
  expect(() => table.toTensor()).toThrow(
    /row 2, column 'id': 9007199254740993 .* types: \{'id': 'float32'\}/,
  );
});

test.each(['long lz4', 'long parquet'])('%s: repeats unpack, within maxBytes', async (name) => {
  expect(contents(await read(name)).n).toEqual(Array.from({ length: 3000 }, (_, i) => i % 7));
  await expect(read(name, { maxBytes: 11999 })).rejects.toThrow(/would take at least .*12000 bytes/);
});

test.each([
  ['arrow', 'plain.arrow'],
  ['parquet', 'snappy.parquet'],
])('%s: columns, types, and what is refused', async (format, name) => {
  const picked = await read(name, { columns: ['id', 'byte'], types: { id: 'float32', byte: 'text' } });
  expect(Object.entries(contents(picked))).toEqual([
    ['id', [1, 2, 2 ** 53, 3]],
    ['byte', ['0', '255', '7', '8']],
  ]);
  await expect(read(name, { types: { gaps: 'int32' } })).rejects.toThrow(
    "row 3, column 'gaps': null does not fit",
  );
  await expect(read(name, { types: { name: 'int32' } })).rejects.toThrow('stored as text');
  expect(contents(await read(`nested ${format}`))).toEqual({ x: [1, 2], list: [[1], [2, 3]] });
  expect(contents(await read(`nested ${format}`, { columns: ['x'] }))).toEqual({ x: [1, 2] });
  expect(contents(await read(`no rows ${format}`))).toEqual({ real: [], name: [] });
  await expect(readerOf(name)(tableFile(name).subarray(0, 400))).rejects.toThrow('truncated');
  const other = format === 'arrow' ? readParquet : readArrow;
  await expect(other(tableFile(name))).rejects.toThrow(`Use ${readerOf(name).name}`);
});

test('an Arrow stream that ends inside a message is refused', async () => {
  const stream = tableFile('zstd stream.arrow');
  for (const cut of [3, 64])
    await expect(readArrow(stream.subarray(0, -cut))).rejects.toThrow(/^readArrow: .*truncated/);
});

test('big-endian Arrow is refused', async () => {
  // A stream of one message: a schema with no fields, and its endianness.
  const words = (...values) => new Uint8Array(Int16Array.from(values).buffer);
  const message = [16, 0, 10, 12, 8, 10, 4, 0, 12, 0, 16, 0, 4, 1, 6, 8, 4, 0, 8, 0];
  const stream = (endianness) => words(-1, -1, 48, 0, ...message, endianness, 0, 0, 0, -1, -1, 0, 0);
  expect((await readArrow(stream(0))).names).toEqual([]);
  await expect(readArrow(stream(1))).rejects.toThrow(/^readArrow: the file is big-endian/);
});

test('an LZ4 block that is too short is refused, where hyparquet-compressors gives zeros', async () => {
  expect([...decompressLz4Raw(Uint8Array.of(0x10, 7), 3)]).toEqual([7, 0, 0]);
  const file = tableFile('long lz4');
  const frame = file.findIndex((_, at) => [4, 0x22, 0x4d, 0x18].every((byte, i) => file[at + i] === byte));
  file[frame - 8]++;
  await expect(readArrow(file)).rejects.toThrow('does not unpack to its stated length');
});

test('Parquet pages of version 2, required columns, decimals and unmarked strings', async () => {
  const file = tableFile('version 2 pages');
  expect(contents(await readParquet(file, { types: { unmarked: 'text', key: 'float32' } }))).toEqual({
    required: [0.5, 1.5, 2.5, 3.5, 4.5],
    delta: [10, Number.NaN, 30, 40, Number.NaN],
    word: ['a', 'a', null, 'b', 'a'],
    unmarked: ['p', 'q', 'r', 's', 't'],
    flag: [1, Number.NaN, 0, 1, 1],
    void: new Array(5).fill(Number.NaN),
    price: [1.25, -3, Number.NaN, 0, 100],
    key: [1, 2, 3, 4, 2 ** 53],
  });
  const table = await readParquet(file);
  expect(contents(table).key).toEqual(['1', '2', '3', '4', '9007199254740993']);
  expect(table.notes[0]).toMatch(/'unmarked' holds bytes, and was left out.* types: \{'unmarked': 'text'\}/);
});

test('streamParquet gives every batch the same types', async () => {
  const file = new Blob([tableFile('two groups.parquet')]);
  const reports = [];
  const onProgress = (report) => reports.push(report);
  const batches = await collect(streamParquet(file, { columns: ['gaps', 'name'], onProgress }));
  expect(batches.map(({ types }) => types.gaps)).toEqual(['float32', 'float32']);
  expect(batches.map(contents)).toEqual([
    { gaps: [1, 2], name: ['Zoë', null] },
    { gaps: [3, Number.NaN], name: ['', 'Zoë'] },
  ]);
  expect(reports.map((each) => [each.rowsRead, each.bytesRead === each.totalBytes])).toEqual([
    [2, false],
    [4, true],
  ]);
  const [whole, parts] = [await readParquet(file), await collect(streamParquet(file))];
  expect(parts.map(({ types }) => types)).toEqual([whole.types, whole.types]);
  expect(joined(parts)).toEqual(contents(whole));
  expect(await collect(streamParquet(file, { batchSize: 1, types: { id: 'text' } }))).toHaveLength(4);
});
