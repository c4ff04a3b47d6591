import { readArrow, readParquet, streamParquet } from 'tensorweft/io';
import { expect, test } from 'vitest';
import tables from '../fixtures/tables.json';
import { collect, contents, tableFile } from './support.js';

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
  await expect(read(`nested ${format}`)).rejects.toThrow(/'list' is nested.* columns: \['x'\]/);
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
  await expect(readParquet(file, { columns: ['key'] })).rejects.toThrow('digits cannot all be decoded');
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
  await expect(collect(streamParquet(file))).rejects.toThrow(
    /^streamParquet: row 2, column 'id': 9007199254740993/,
  );
  expect(await collect(streamParquet(file, { batchSize: 1, types: { id: 'text' } }))).toHaveLength(4);
});
