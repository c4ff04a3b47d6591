/** Ordinary files that are easily misread. */
import * as io from 'tensorweft/io';
import { MinMaxScaler } from 'tensorweft/preprocess';
import { describe, expect, test } from 'vitest';
import { collect, contents, hardFile, joined, writtenFile } from './support.js';

const { readCsv, readParquet, streamParquet } = io;
const NAN = Number.NaN;
const csv = (name, options) => readCsv(hardFile(name), options);
const read = async (source, options) => contents(await readCsv(source, options));
const matrix = async (table) => (await table).toTensor().array();
const scaled = async (table, column = 0) =>
  (await new MinMaxScaler().fitTransform(table)).at(':', column).array();
const counting = (length, first, step = 1) => Array.from({ length }, (_, i) => first + i * step);
const noted = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);

describe('large numbers', () => {
  test('revenue.csv: an amount among fractions', async () => {
    const table = await csv('revenue.csv');
    expect([table.types.rev, await matrix(table)]).toEqual([
      'float32',
      [
        [20000000, 1],
        [1234.5, 2],
      ],
    ]);
    expect(table.notes).toEqual([expect.stringMatching(/^line 2, column 'rev': '20000001' is 20000000/)]);
    expect((await new MinMaxScaler().fit(table)).dataMax).toEqual([20000001, 2]);
    expect((await csv('revenue.csv', { types: { rev: 'float32' } })).notes).toEqual([]);
  });

  test('double_whole.parquet: whole amounts beyond 32 bits', async () => {
    const table = await readParquet(hardFile('double_whole.parquet'));
    expect(await matrix(table)).toEqual([
      [Math.fround(25000000001), 1.5],
      [Math.fround(31e9), 2.5],
    ]);
    expect(table.notes).toEqual(noted(/column 'revenue': 25000000001 .* rounds the column/));
    expect((await new MinMaxScaler().fit(table)).dataMin).toEqual([25000000001, 1.5]);
    expect(table.column('revenue')).toEqual(['25000000001', '31000000000']);
  });

  test('unix_float.csv: times that float32 merges stay apart when scaled', async () => {
    const table = await csv('unix_float.csv');
    expect(table.notes).toEqual(noted(/column 't': .* float32, which merges .* less than 128 apart/));
    expect(await scaled(table)).toEqual([0, 0.5, 1]);
  });

  test('decimal_38_18_ids.parquet', async () => {
    expect(contents(await readParquet(hardFile('decimal_38_18_ids.parquet'))).id).toEqual(
      counting(30, 123456789),
    );
  });

  test('uint32_v2.parquet', async () => {
    expect(contents(await readParquet(hardFile('uint32_v2.parquet'))).u).toEqual(counting(3, 4e9));
  });

  test.each([
    ['stream_double.parquet', 'float32', [...Array(2048).fill(20000000), ...counting(2952, 2048.5)]],
    ['stream_ids.parquet', 'text', counting(5000, 0, 1e6).map(String)],
  ])('%s is %s in every batch', async (name, type, values) => {
    const batches = await collect(streamParquet(new Blob([hardFile(name)])));
    expect(batches.map(({ types }) => Object.values(types)[0])).toEqual([type, type, type]);
    expect(Object.values(joined(batches))).toEqual([values]);
    expect(batches.map((batch) => batch.toTensor().shape[0])).toEqual([2048, 2048, 904]);
  });
});

describe('a first row that may be data', () => {
  test('no_header.csv', async () => {
    await expect(csv('no_header.csv')).rejects.toThrow(/line 1, column 1: '41' .* header: false/);
    expect(contents(await csv('no_header.csv', { header: false })).column3).toEqual([70210, 80455, 190322]);
  });

  test.each([
    'Al,1990\nBo,1985',
    'Al,30,5000\nBo,25,6100',
    '2024-01-31,x\n2024-02-01,y',
    'p,x,s\ne,x,y\np,b,s',
    'a,true\nb,false',
  ])('%j is refused', (file) => expect(readCsv(file)).rejects.toThrow('header: false'));

  test.each([
    ['land,2019,2020\nA,1.5,2.5', 0],
    ['land,2020\nA,15', 0],
    ['land,2024-01-31\nA,15', 0],
    ['name,city\nAl,Rome\nname,city\nBo,Oslo', 0],
    ['land,2019,2020\nA,1500,2500', 1],
    ['name,10,25,50\nA,123456,234567,345678', 1],
  ])('%j has names, and %d notes', async (file, count) => {
    const { names, notes } = await readCsv(file);
    expect([names.join(), notes.length]).toEqual([file.split('\n')[0], count]);
  });
});

describe('columns between spaces', () => {
  test.each([
    [
      'savetxt.csv',
      ['column1', 'column2'],
      [
        [1, 2.5],
        [3, 4.5],
        [5, 6.5],
      ],
    ],
    [
      'spaced.csv',
      ['id', 'w', 'h'],
      [
        [1, 200, 300],
        [2, 150, 400],
        [3, 640, 480],
      ],
    ],
  ])('%s', async (name, names, values) => {
    const table = await csv(name);
    expect([table.names, await matrix(table), table.notes]).toEqual([
      names,
      values,
      noted(/split at spaces/),
    ]);
  });

  test.each(['savetxt', 'savetxt commas', 'savetxt tabs', 'savetxt aligned'])(
    '%s with a header',
    async (name) => {
      expect(await read(writtenFile(name))).toEqual({
        x: [1, -3.5, Math.fround(5e10)],
        y: [2.5, NAN, Math.fround(6e-7)],
      });
    },
  );

  test.each([
    ['# a note on it\n1 2\n# more\n3 4', { column1: [1, 3], column2: [2, 4] }],
    ['# a, b\n# c, d\nx y\n1 2', { x: [1], y: [2] }],
    ['# of rooms,price\n1,2', { '# of rooms': [1], price: [2] }],
    ['#,colour\n1,#fff', { '#': [1], colour: ['#fff'] }],
    ['full name\nAl Ray\nBo Day', { 'full name': ['Al Ray', 'Bo Day'] }],
    ['item name\nItem 1\nItem 2', { 'item name': ['Item 1', 'Item 2'] }],
    ['sum\n1 200\n13 000', { sum: [1200, 13000] }],
  ])('%j', async (file, expected) => expect(await read(file)).toEqual(expected));
});

describe('rows of only missing values', () => {
  test('all_missing_row.csv and pandas_series_nan.csv', async () => {
    const table = await csv('all_missing_row.csv');
    expect([contents(table), table.notes]).toEqual([
      { a: [1, NAN, 3], b: [2, NAN, 4] },
      noted(/^Line 3 has no value/),
    ]);
    expect(contents(await csv('pandas_series_nan.csv'))).toEqual({ x: [1.5, NAN, 2.5, NAN, 3.5] });
  });

  test.each([
    ['a,b\n,\n1,2\n\n,\n,\n', {}, [NAN, 1]],
    ['a,b\n,\n1,2\n\n,\n,\n', { keepEmptyRows: true }, [NAN, 1, NAN, NAN]],
    ['a,b\n,\n1,2\n\n,\n,\n', { keepEmptyRows: false }, [1]],
    ['a\tb\n1\t2\n\t\n3\t4', {}, [1, NAN, 3]],
    ['a\n""\n\n1\n""\n', {}, [NAN, 1, NAN]],
    ['a,b\n1,2\n"",""\n3,4, \n,\n5,6', {}, [1, NAN, 3, NAN, 5]],
    ['a,b,c,d\n1,2,3,4\n,,,\n,5,6,7\n,,,', { columns: ['a'] }, [1, NAN, NAN]],
  ])('%j with %j', async (file, options, expected) =>
    expect((await read(file, options)).a).toEqual(expected),
  );
});

describe('lists inside cells', () => {
  test.each([
    ['lists.csv', 'items', ['101,205', '310,422,518', '77'], [[101, 205], [310, 422, 518], [77]]],
    [
      'bbox.csv',
      'size',
      ['640 480', '800 600'],
      [
        [640, 480],
        [800, 600],
      ],
    ],
  ])('%s', async (name, column, texts, lists) => {
    expect((await csv(name)).notes).toEqual(
      noted(`'${texts[0]}' .* may be a list. Pass types: {'${column}': 'text'}`),
    );
    expect(contents(await csv(name, { types: { [column]: 'text' } }))[column]).toEqual(texts);
    expect(contents(await csv(name, { types: { [column]: 'list' } }))[column]).toEqual(lists);
  });

  test.each([
    [
      ['1,2', '3,4'],
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      ['[0.5, nan]', '[1e3, 2]'],
      [
        [0.5, NAN],
        [1000, 2],
      ],
    ],
    [
      ['[1. 2.\n 3.]', '[]'],
      [[1, 2, 3], []],
    ],
    [
      ['(4, 5)', '(6,)'],
      [[4, 5], [6]],
    ],
  ])('%j has a note, and can be read as lists', async (cells, lists) => {
    const file = `k,v\n${cells.map((cell) => `x,"${cell}"`).join('\n')}`;
    expect((await readCsv(file)).notes).toEqual(noted(/types: \{'v': 'list'\}/));
    expect((await read(file, { types: { v: 'list' } })).v).toEqual(lists);
  });

  test('a column that proves its numbers has no note, and a list with gaps in its print is refused', async () => {
    expect((await readCsv('a,b\n"1,200","1,234.5"\n"13,000",2')).notes).toEqual([]);
    await expect(readCsv('v\n[1 2 ... 9]', { types: { v: 'list' } })).rejects.toThrow(
      /line 2, .* is not a list/,
    );
  });

  test('onecol_pipe.csv', async () => {
    const table = await csv('onecol_pipe.csv');
    expect(contents(table)).toEqual({ genres: ['Action|Drama', 'Comedy|Romance', 'Action|War'] });
    expect(table.notes).toEqual(noted(/skipLines: 1 if it is a title/));
    expect(await read('Sales\nname|n\nAl|1')).toEqual({ name: ['Al'], n: [1] });
    expect(await read('tags\nc\na;b\nb;d')).toEqual({ tags: ['c', 'a;b', 'b;d'] });
    expect(await read('Staff\nMarch\nname;city\nAl;Rome\nBo;Oslo\nEnd', { skipFooter: 1 })).toEqual({
      name: ['Al', 'Bo'],
      city: ['Rome', 'Oslo'],
    });
  });
});

test.each([
  [',', 'a;b\nc;d\ne;f'],
  [',', 'a|b\n'.repeat(300).trim()],
  ['\t', 'a,b\n\nc,d\ne,f'],
])('the lines of a quoted cell do not choose the delimiter: %j', async (delimiter, cell) => {
  const table = await readCsv(`id${delimiter}"the\ntext"\n1${delimiter}"${cell}"\n`);
  expect([contents(table), table.notes]).toEqual([{ id: [1], 'the\ntext': [cell] }, []]);
});

test("pandas' index has a note, and is among indexNames", async () => {
  for (const table of [await csv('pandas_index.csv'), await readCsv(writtenFile('frame.csv'))])
    expect([table.indexNames, table.notes]).toEqual([['column1'], noted(/'column1' numbers the rows/)]);
  expect((await readCsv('Unnamed: 0,a\n0,1')).indexNames).toEqual(['Unnamed: 0']);
  expect(await readCsv(',0,1\n0,5,6')).toMatchObject({
    names: ['column1', '0', '1'],
    indexNames: ['column1'],
  });
  expect((await readCsv(',a\n0.5,1')).indexNames).toEqual([]);
});

test('rows.jsonl, weather.csv.gz, embeddings.parquet and sp_eye.npz', async () => {
  await expect(csv('rows.jsonl')).rejects.toThrow('this is JSON. Use readJson.');
  expect(await matrix(io.readJson(hardFile('rows.jsonl')))).toEqual([
    [1, 2.5],
    [2, 3.5],
    [3, 4.5],
  ]);
  const { date, temp_max: high } = contents(await csv('weather.csv.gz'));
  expect([date.length, date[11], high[0]]).toEqual([12, new Date('2012-01-20'), Math.fround(9.4)]);
  expect(contents(await readParquet(hardFile('embeddings.parquet'))).emb).toEqual([
    [0.5, 0, 2],
    [0.5, 1, 2],
    [0.5, 2, 2],
  ]);
  const eye = await io.readSparseNpz(hardFile('sp_eye.npz'));
  expect(await eye.toDense().array()).toEqual(
    counting(4, 0).map((row) => counting(4, 0).map((i) => Number(i === row))),
  );
});
