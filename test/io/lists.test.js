/** Lists and structs, in every format that has them. */
import * as arrow from '@uwdata/flechette';
import * as tf from 'tensorweft';
import { readArrow, readJson, readParquet, streamParquet } from 'tensorweft/io';
import { ColumnTransformer, MinMaxScaler, trainTestSplit } from 'tensorweft/preprocess';
import { describe, expect, test } from 'vitest';
import rows from '../fixtures/nested-rows.json';
import { collect, contents, joined, tableFile } from './support.js';

const NAN = Number.NaN;
const expected = {
  id: [1, 2, 3],
  emb: rows.map(({ emb }) => emb.map((value) => value ?? NAN)),
  tokens: rows.map(({ tokens }) => tokens),
  tags: rows.map(({ tags }) => tags),
  'user.age': [30, NAN, 41],
  'user.home.city': ['Oslo', null, null],
  boxes: rows.map(({ boxes }) => boxes),
  'spans.start': rows.map(({ spans }) => spans.map(({ start }) => start)),
  'spans.label': rows.map(({ spans }) => spans.map(({ label }) => label)),
  grid: rows.map(({ grid }) => grid),
  tree: rows.map(({ tree }) => tree),
  gaps: rows.map(({ gaps }) => gaps ?? [NAN, NAN]),
};

const formOf = (column) => {
  if (column instanceof tf.RaggedTensor) return `ragged ${column.dtype} ${column.values.shape}`;
  return Array.isArray(column) ? 'array' : `${column.dtype} ${column.shape}`;
};

describe.each([
  ['Parquet', (options) => readParquet(tableFile('lists.parquet'), options)],
  ['Arrow', (options) => readArrow(tableFile('lists.arrow'), options)],
  ['JSON', (options) => readJson(JSON.stringify(rows), options)],
])('%s', (_, read) => {
  test('gives matrices, ragged tensors, arrays and dotted columns', async () => {
    const table = await read();
    expect(Object.entries(contents(table))).toEqual(Object.entries(expected));
    const lists = table.names.filter((name) => table.types[name] === 'list');
    expect(Object.fromEntries(lists.map((name) => [name, formOf(table.column(name))]))).toEqual({
      emb: 'float32 3,3',
      tokens: 'ragged int32 5',
      tags: 'array',
      boxes: 'ragged int32 3,2',
      'spans.start': 'ragged int32 3',
      'spans.label': 'array',
      grid: 'int32 3,2,2',
      tree: 'array',
      gaps: 'float32 3,2',
    });
    expect(table.notes).toEqual([expect.stringMatching(/^row 1, column 'gaps' has no list/)]);
  });

  test('toTensor takes equally long lists as columns, and refuses ragged ones by name', async () => {
    const table = await read();
    expect(await table.toTensor().at(0).array()).toEqual([1, 0.5, 1, 2, 30, 1, 2, 3, 4, 1.5, 2.5]);
    expect(table.toTensor(['grid']).dtype).toBe('int32');
    expect(() => table.toTensor(['tokens'])).toThrow("'tokens' holds lists of different lengths");
  });

  test('columns takes the name of a struct, and types that of a list', async () => {
    const table = await read({ columns: ['user', 'tokens'], types: { tokens: 'uint8' } });
    expect([table.names, table.column('tokens').dtype]).toEqual([
      ['user.age', 'user.home.city', 'tokens'],
      'uint8',
    ]);
    await expect(read({ types: { emb: 'int32' } })).rejects.toThrow(/row 0, column 'emb': 0.5 does not fit/);
    await expect(read({ types: { id: 'list' } })).rejects.toThrow('types cannot make it list');
  });
});

test('lists are split, and reach the preprocessors as columns', async () => {
  const table = await readJson(JSON.stringify(rows));
  for (const part of trainTestSplit(table, { testSize: 1, seed: 3 }).map(contents)) {
    const picked = Object.entries(expected).map(([name, values]) => [
      name,
      part.id.map((id) => values[id - 1]),
    ]);
    expect(part).toEqual(Object.fromEntries(picked));
  }
  const steps = new ColumnTransformer([['s', new MinMaxScaler(), ['emb', 'grid[3]']]]);
  expect(await (await steps.fitTransform(table)).at(1).array()).toEqual([
    0.5,
    NAN,
    expect.closeTo(1 / 3),
    0.5,
  ]);
  expect(steps.getFeatureNamesOut()).toEqual(['s__emb[0]', 's__emb[1]', 's__emb[2]', 's__grid[3]']);
  await expect(new ColumnTransformer([['s', new MinMaxScaler(), 'tokens']]).fit(table)).rejects.toThrow(
    'holds lists',
  );
});

test('a ragged column is two tensors, and the user’s to dispose', async () => {
  const [table, before] = [await readJson(JSON.stringify(rows)), tf.memory().numTensors];
  const tokens = table.column('tokens');
  expect([tf.memory().numTensors - before, await tokens.toDense().array()]).toEqual([
    2,
    [
      [101, 7, 102],
      [0, 0, 0],
      [101, 102, 0],
    ],
  ]);
  tf.dispose(tokens);
});

test('binary columns and maps are left out with a note, unless they are asked for', async () => {
  const blob = await readParquet(tableFile('blob.parquet'));
  expect([blob.names, blob.notes]).toEqual([
    ['id'],
    [expect.stringMatching(/'image' holds bytes, and was left out/)],
  ]);
  const map = await readParquet(tableFile('map.parquet'));
  expect([contents(map), map.indexNames]).toEqual([{ __index_level_0__: [7, 4] }, ['__index_level_0__']]);
  await expect(readParquet(tableFile('map.parquet'), { columns: ['counts'] })).rejects.toThrow(
    "'counts' holds maps",
  );
  const counts = Array.from({ length: 300 }, (_, n) => ({ n, counts: { [`w${n}`]: 1 } }));
  const json = await readJson(JSON.stringify(counts));
  expect([json.names, json.notes]).toEqual([['n'], [expect.stringContaining("'counts' holds maps")]]);
});

test("Parquet's older form of list", async () => {
  expect(contents(await readParquet(tableFile('old lists.parquet')))).toEqual({
    'marked.y': [[], [1, 2], [3]],
  });
});

test("Arrow's other lists, in several batches, beside decimals, maps and bytes", async () => {
  const lists = [[1, 2], null, [3, 4]];
  const types = {
    fixed: arrow.fixedSizeList(arrow.float32(), 2),
    large: arrow.largeList(arrow.int16()),
    id: arrow.decimal(38, 18),
    bytes: arrow.binary(),
    map: arrow.map(arrow.utf8(), arrow.int32()),
  };
  const data = {
    fixed: lists,
    large: [[1], [], [2, 3]],
    id: [123456789n, 123456818n, 7n].map((id) => id * 10n ** 18n),
    bytes: lists.map(() => Uint8Array.of(1)),
    map: lists.map(() => [['a', 1]]),
  };
  const table = await readArrow(arrow.tableToIPC(arrow.tableFromArrays(data, { types, maxBatchRows: 2 })));
  expect(contents(table)).toEqual({
    fixed: [
      [1, 2],
      [NAN, NAN],
      [3, 4],
    ],
    large: data.large,
    id: [123456789, 123456818, 7],
  });
  expect(table.notes.slice(0, 2)).toEqual([
    expect.stringContaining('binary data'),
    expect.stringContaining('maps'),
  ]);
});

test.each(['groups with statistics', 'groups without statistics'])(
  'every batch of %s has the forms of the whole file',
  async (name) => {
    const whole = await readParquet(tableFile(name));
    expect(contents(whole)).toMatchObject({
      tokens: [[1, 2], [3, 4], [5, 6], [7], [], [8, 9, 10]],
      emb: [
        [1, 2],
        [3, 4],
        [5, 6],
        [NAN, NAN],
        [7, 8],
        [9, 0.5],
      ],
      id: ['1', '2', '3', '5000000001', '4', '5'],
    });
    const forms = (table) => table.names.map((each) => formOf(table.column(each)).replace(/ \d+/, ''));
    const batches = await collect(streamParquet(tableFile(name), { batchSize: 2 }));
    expect(batches.map(forms)).toEqual(Array(4).fill(forms(whole)));
    expect(joined(batches)).toEqual(contents(whole));
  },
);

test('the items of lists count against maxBytes', async () => {
  const file = arrow.tableToIPC(
    arrow.tableFromArrays({ a: [Array(4000).fill(true)] }, { types: { a: arrow.list(arrow.bool()) } }),
  );
  await expect(readArrow(file, { maxBytes: 4000 })).rejects.toThrow("the lists of the column 'a' would take");
});
