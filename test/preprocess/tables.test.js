/** Named columns, text, and what scikit-learn has no answer for. */
import * as tf from 'tensorweft';
import { readCsv } from 'tensorweft/io';
import * as pre from 'tensorweft/preprocess';
import { expect, test } from 'vitest';
import { expectValues } from '../support/compare.js';
import { randomInts } from '../support/random.js';
import { rowsOf } from './support.js';

const table = await readCsv(`age,city,id,day,note,bought
20,Oslo,16777217,2020-01-01,good good,true
,Rome,16777216,2020-01-02,bad,false
40,,16777217,2020-01-03,,true
30,Rome,16777217,2020-01-04,good,true`);

const build = (options) =>
  new pre.ColumnTransformer(
    [
      ['num', new pre.Pipeline([new pre.SimpleImputer(), new pre.MinMaxScaler()]), 'age'],
      [
        'cat',
        new pre.Pipeline([
          new pre.SimpleImputer({ strategy: 'most_frequent' }),
          new pre.OneHotEncoder({ handleUnknown: 'ignore' }),
        ]),
        ['city', 'id'],
      ],
      ['text', new pre.TfidfVectorizer(), 'note'],
    ],
    options,
  );

test.each([0, 1])(
  'a table of numbers, text, ids and dates, with sparseThreshold %d',
  async (sparseThreshold) => {
    const model = build({ sparseThreshold });
    const result = await model.fitTransform(table);
    expect(result instanceof tf.SparseTensor).toBe(sparseThreshold === 1);
    expect(await rowsOf(result)).toEqual([
      [0, 1, 0, 0, 1, 0, 1],
      [0.5, 0, 1, 1, 0, 1, 0],
      [1, 0, 1, 0, 1, 0, 0],
      [0.5, 0, 1, 0, 1, 0, 1],
    ]);
    expect(model.getFeatureNamesOut().join(' ')).toBe(
      'num__age cat__city_Oslo cat__city_Rome cat__id_16777216 cat__id_16777217 text__bad text__good',
    );
  },
);

test('new data needs only the columns that are used, in any order and any form', async () => {
  const model = pre.fromJSON(JSON.stringify(await build().fit(table)));
  const forms = [
    await readCsv('note,id,city,age\nbad,16777216,Paris,60'),
    [{ id: 16777216, note: 'bad', age: 60, city: 'Paris', other: {} }],
    { note: ['bad'], age: tf.tensor([60]), id: tf.tensor([16777216], null, 'int32'), city: ['Paris'] },
    [[60, 'Paris', 16777216, null, 'bad', null]],
  ];
  for (const form of forms) expect(await rowsOf(model.transform(form))).toEqual([[2, 0, 0, 1, 0, 1, 0]]);
});

test('a scaler finds its columns by name, also behind a step that was fitted apart', async () => {
  const first = await new pre.MinMaxScaler().fit({ a: [0, 1], b: [0, 10] });
  expect(await first.transform({ b: [5], a: [2] }).array()).toEqual([[2, 0.5]]);
  const second = await new pre.MinMaxScaler().fit({ b: [0, 2], a: [0, 1] });
  expect(await new pre.Pipeline([first, second]).transform([[2, 5]]).array()).toEqual([[0.25, 2]]);
});

test('names pass through a pipeline to a ColumnTransformer, and a remainder may be transformed', async () => {
  const columns = new pre.ColumnTransformer([['same', 'passthrough', 'b']], {
    remainder: new pre.MinMaxScaler(),
  });
  const pipeline = new pre.Pipeline([new pre.SimpleImputer(), columns]);
  const result = await pipeline.fitTransform({ gone: [null, null], a: [2, 4], b: [7, null] });
  expect(await rowsOf(result)).toEqual([
    [7, 0],
    [7, 1],
  ]);
  expect(pipeline.getFeatureNamesOut()).toEqual(['same__b', 'remainder__a']);
  expect(Object.keys(pipeline.namedSteps)).toEqual(['simpleimputer', 'columntransformer']);
});

test('a sparse result is in row-major order, so a product with it needs no sort', async () => {
  const steps = [
    ['hot', new pre.OneHotEncoder(), 'city'],
    ['same', 'passthrough', 'bought'],
  ];
  const result = await new pre.ColumnTransformer(steps, { sparseThreshold: 1 }).fitTransform(table);
  expect([...(await result.indices.data())]).toEqual([0, 0, 0, 3, 1, 1, 1, 3, 2, 2, 2, 3, 3, 1, 3, 3]);
  expect(await result.matMul([1, 2, 3, 10]).array()).toEqual([11, 2, 13, 12]);
});

test.each([
  ['ordinal', () => new pre.OrdinalEncoder({ handleUnknown: 'use_encoded_value', unknownValue: -1 })],
  ['sparse', () => new pre.OneHotEncoder({ handleUnknown: 'ignore' })],
  ['dense', () => new pre.OneHotEncoder({ handleUnknown: 'ignore', sparseOutput: false })],
])('text and large ids come back from %s codes', async (_, make) => {
  const rows = [
    ['NaN', 16777217],
    [null, 16777216],
    ['__proto__', 5],
  ];
  const model = await make().fit(rows);
  expect(await model.inverseTransform(model.transform([...rows, ['new', 6]]))).toEqual([
    ...rows,
    [null, null],
  ]);
  expect(await rowsOf(model.transform(tf.zeros([0, 2])))).toEqual([]);
});

test('a fraction is one category on the host and on the device, and its name is short', async () => {
  const model = await new pre.OneHotEncoder().fit([[0.1], [0.3]]);
  expect(await rowsOf(model.transform(tf.tensor([[0.3]])))).toEqual([[0, 1]]);
  expect(model.getFeatureNamesOut()).toEqual(['x0_0.1', 'x0_0.3']);
});

test('NaN is in no bin, and the infinities are in the outer ones', async () => {
  const fit = (encode) => new pre.KBinsDiscretizer({ nBins: 2, encode }).fit([[0], [Number.NaN], [4]]);
  const fresh = [[Number.NaN], [-Infinity], [Infinity]];
  const ordinal = await fit('ordinal');
  expect(await rowsOf(ordinal.transform(fresh))).toEqual([[Number.NaN], [0], [1]]);
  expect(await rowsOf(ordinal.inverseTransform(ordinal.transform(fresh)))).toEqual([[Number.NaN], [1], [3]]);
  expect(await rowsOf((await fit('onehot')).transform(fresh))).toEqual([
    [0, 0],
    [1, 0],
    [0, 1],
  ]);
});

test('a marker of gaps may be text, or a number that float32 would confuse with its neighbour', async () => {
  const marked = new pre.SimpleImputer({ missingValues: '?' });
  expect(await rowsOf(marked.fitTransform([[1], ['?'], [3]]))).toEqual([[1], [2], [3]]);
  const large = new pre.SimpleImputer({ missingValues: 16777217, strategy: 'median' });
  const x = tf.tensor([[16777216], [16777217], [2], [0]], null, 'int32');
  expect(await rowsOf(large.fitTransform(x))).toEqual([[16777216], [2], [2], [0]]);
});

test('TfidfVectorizer awaits its transform, and gives the terms back', async () => {
  const model = await new pre.TfidfVectorizer().fit(['bb aa', 'cc']);
  const pending = tf.tidy(() => model.transform(['cc aa zz', null]));
  expect(pending).toBeInstanceOf(Promise);
  expect(await model.inverseTransform(await pending)).toEqual([['aa', 'cc'], []]);
  expect((await model.transform([])).denseShape).toEqual([0, 3]);
});

test('many rows on the device get the codes and bins of a plain loop', async () => {
  const values = randomInts(2 * 20_011, 4, 0, 301);
  const x = tf.tensor(values).mul(7).reshape([-1, 2]);
  const encoder = new pre.OneHotEncoder();
  const hot = await encoder.fitTransform(x);
  const pairs = Array.from(values).flatMap((value, i) => [i >> 1, value + 301 * (i % 2)]);
  expectValues(await hot.indices.data(), pairs);
  expectValues(await encoder.inverseTransform(hot).data(), await x.data());
  const bins = new pre.KBinsDiscretizer({ nBins: 3, strategy: 'uniform', encode: 'ordinal' });
  expectValues(
    await (await bins.fitTransform(x)).data(),
    values.map((value) => Math.min(value / 100, 2)),
  );
});

test('passthrough refuses an id that float32 would change', async () => {
  const columns = new pre.ColumnTransformer([['kept', 'passthrough', ['age', 'id']]]);
  await expect(columns.fit(table)).rejects.toThrow(/row 0 of column .id. is 16777217, .* 16777216/);
  expect(await rowsOf(columns.fitTransform([{ age: 0.5, id: 16777218 }]))).toEqual([[0.5, 16777218]]);
  expect(() => columns.transform([{ age: 1, id: 16777219 }])).toThrow('16777219');
  for (const id of ['9007199254740993', '5,000,000,001']) {
    const long = await readCsv(`age,id\n1,"${id}"`);
    expect(() => columns.transform(long)).toThrow(`is ${id}, which float32 would change`);
  }
  expect(() => columns.transform({ age: [1], id: [2n ** 60n + 1n] })).toThrow('float32 would change');
  const harmless = { age: [0.5, 16777217], id: [2n ** 60n, 1e30] };
  expect(await rowsOf(columns.transform(harmless))).toEqual([
    [0.5, 2 ** 60],
    [16777216, Math.fround(1e30)],
  ]);
});
