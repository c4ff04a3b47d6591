/** Ids and times, whose differences float32 would drop. Expected values come from plain loops in float64. */
import * as tf from 'tensorweft';
import { readCsv } from 'tensorweft/io';
import * as pre from 'tensorweft/preprocess';
import { describe, expect, test } from 'vitest';
import { expectValues } from '../support/compare.js';
import { randomInts } from '../support/random.js';
import { rowsOf } from './support.js';

const close = { rtol: 1e-6, atol: 2e-6 };
const column = (values) => values.map((value) => [value]);
const flat = async (result) => (await rowsOf(result)).flat();
const integers = (values, dtype = 'int32') => tf.tensor(column(values), null, dtype);

const meanOf = (values) => values[0] + values.reduce((sum, v) => sum + (v - values[0]), 0) / values.length;

function percentile(values, percent) {
  const sorted = [...values].sort((a, b) => a - b);
  const place = ((values.length - 1) * percent) / 100;
  const below = sorted[Math.floor(place)];
  return below + (sorted[Math.ceil(place)] - below) * (place % 1);
}

const shifted = (values, centre, scale) => values.map((value) => (value - centre) / scale);
const scalings = {
  StandardScaler(v) {
    const mean = meanOf(v);
    return shifted(v, mean, Math.sqrt(meanOf(v.map((value) => (value - mean) ** 2))));
  },
  MinMaxScaler: (v) => shifted(v, Math.min(...v), Math.max(...v) - Math.min(...v)),
  RobustScaler: (v) => shifted(v, percentile(v, 50), percentile(v, 75) - percentile(v, 25)),
};

function quartileBins(values) {
  const edges = [25, 50, 75].map((percent) => percentile(values, percent));
  return values.map((value) => edges.filter((edge) => edge <= value).length);
}
const quartiles = () => new pre.KBinsDiscretizer({ nBins: 4, encode: 'ordinal' });

const steps = Array.from(randomInts(42, 3, 0, 90));
const csv = (values) => readCsv(`t,other\n${values.map((value) => `${value},x`).join('\n')}`);
const inTable = (model) => new pre.ColumnTransformer([['t', model, 't']]);

describe.each([
  ['rows of milliseconds', 1.7e12, column],
  ['objects of fractions', 1700000000.25, (v) => v.map((t) => ({ t }))],
  ['a Float64Array', -1.7e12, (v) => ({ t: Float64Array.from(v) })],
  ['a table of seconds', 1700000001, csv, inTable],
  ['a table of milliseconds', 1700000000001, csv, inTable],
  ['a table of fractions', 1700000000.25, csv, inTable],
  ['an int32 matrix', -1700000001, integers],
  ['a uint32 vector', 2 ** 32 - 90, (v) => ({ t: tf.tensor(v, null, 'uint32') })],
])('%s', (_, start, form, wrap = (model) => model) => {
  const values = steps.map((step) => start + step);

  test.each(Object.keys(scalings))('%s, also after saving', async (type) => {
    const [model, x] = [wrap(new pre[type]()), await form(values)];
    expectValues(await flat(model.fitTransform(x)), scalings[type](values), close);
    expectValues(await flat(pre.fromJSON(JSON.stringify(model)).transform(x)), scalings[type](values), close);
  });

  test('bins', async () => {
    expect(await flat(wrap(quartiles()).fitTransform(await form(values)))).toEqual(quartileBins(values));
  });

  test.each(['mean', 'median', 'constant'])(
    'gaps filled with a %s, and then scaled or binned',
    async (strategy) => {
      const marker = start + 89;
      const marked = values.map((value, i) => (i % 7 ? value : marker));
      const present = marked.filter((value) => value !== marker);
      const fill = { mean: meanOf(present), median: percentile(present, 50), constant: start + 2 }[strategy];
      const filled = marked.map((value) => (value === marker ? fill : value));
      const through = async (last) => {
        const imputer = new pre.SimpleImputer({ strategy, missingValues: marker, fillValue: start + 2 });
        return flat(wrap(new pre.Pipeline([imputer, last])).fitTransform(await form(marked)));
      };
      for (const [type, scale] of Object.entries(scalings))
        expectValues(await through(new pre[type]()), scale(filled), close);
      expect(await through(quartiles())).toEqual(quartileBins(filled));
    },
  );
});

test.each([column, integers])('an outlier takes no digits from the others, in %o', async (form) => {
  const values = [-(2 ** 31), ...steps.map((step) => 2 ** 31 - 1 - step), 2 ** 31 - 1];
  for (const [type, scale] of Object.entries(scalings))
    expectValues(await flat(new pre[type]().fitTransform(form(values))), scale(values), close);
  expect(await flat(quartiles().fitTransform(form(values)))).toEqual(quartileBins(values));
});

test('partialFit takes batches in any form, and the inverse rounds only at the end', async () => {
  const values = steps.map((step) => 1700000001 + step);
  for (const type of ['StandardScaler', 'MinMaxScaler']) {
    const scaler = new pre[type]();
    await scaler.partialFit(column(values.slice(0, 1)));
    await scaler.partialFit(integers(values.slice(1, 20)));
    await scaler.partialFit(column(values.slice(20)));
    const scaled = scaler.transform(integers(values));
    expectValues(await scaled.data(), scalings[type](values), close);
    expectValues(await scaler.inverseTransform(scaled).data(), values, { atol: 64 });
  }
});

test('columns of every kind keep their digits side by side, through indicators and a ColumnTransformer', async () => {
  const data = {
    host: [1.7e12, null, 1.7e12 + 2],
    device: tf.tensor([1700000003, 1700000001, 1700000002], null, 'int32'),
    plain: tf.tensor([1, 3, Number.NaN]),
  };
  const columns = new pre.ColumnTransformer(
    [['filled', new pre.SimpleImputer({ addIndicator: true }), ['plain', 'host']]],
    { remainder: 'passthrough' },
  );
  const model = new pre.Pipeline([columns, new pre.MinMaxScaler()]);
  expectValues(
    await flat(model.fitTransform(data)),
    [0, 0, 0, 0, 1, 1, 0.5, 0, 1, 0, 0.5, 1, 1, 0, 0.5],
    close,
  );
  const gaps = await readCsv('host,device,plain\n,1700000000,1');
  expectValues(await flat(model.transform(gaps)), [0, 0.5, 0, 1, -0.5], close);
});

test('whole numbers that a table holds as text are text to an encoder and numbers to a scaler, also once filled', async () => {
  const table = await csv([20000000003, '', 20000000003, 20000000001]);
  const after = (strategy, last) => inTable(new pre.Pipeline([new pre.SimpleImputer({ strategy }), last]));
  const encoder = new pre.OrdinalEncoder();
  await after('constant', encoder).fit(table);
  expect(encoder.categories).toEqual([['20000000001', '20000000003', 'missing_value']]);
  const scaler = after('most_frequent', new pre.MinMaxScaler());
  expect(await flat(scaler.fitTransform(table))).toEqual([1, 1, 1, 0]);
  expect(await flat(scaler.transform(await csv([''])))).toEqual([1]);
  expect(await flat(inTable('passthrough').fitTransform(await csv([20000001, 0.5])))).toEqual([
    20000000, 0.5,
  ]);
});

test('close numbers are categories of their own, with names, and come back', async () => {
  const rows = [
    [1700000000.5, 0.1],
    [1700000001.5, 0.1 + 1e-12],
  ];
  const model = pre.fromJSON(JSON.stringify(await new pre.OneHotEncoder().fit(rows)));
  expect(await flat(model.transform(rows))).toEqual([1, 0, 1, 0, 0, 1, 0, 1]);
  expect(model.getFeatureNamesOut()).toEqual([
    'x0_1700000000.5',
    'x0_1700000001.5',
    'x1_0.1',
    `x1_${rows[1][1]}`,
  ]);
  expect(await model.inverseTransform(model.transform(rows))).toEqual(rows);
  expect(() => model.transform([[1700000002.5, 0.1]])).toThrow(/not among the categories/);
  await expect(rowsOf(model.transform(tf.tensor(rows)))).rejects.toThrow(/not among the categories/);
  const mode = await new pre.SimpleImputer({ strategy: 'most_frequent' }).fit([...rows, rows[1]]);
  expect(mode.statistics).toEqual(rows[1]);
});

describe('everyday fractions are the same in rows and in a tensor', () => {
  const rows = column([0.1, 0.7, 0.7, 0.7, 0.9, 1 / 3, 1.1]);
  const forms = [() => rows, () => tf.tensor(rows)];

  test.each([
    ['codes', () => new pre.OrdinalEncoder(), [0, 2, 2, 2, 3, 1, 4]],
    ['bins', () => new pre.KBinsDiscretizer({ nBins: 2, encode: 'ordinal' }), [0, 1, 1, 1, 1, 0, 1]],
    [
      'gaps',
      () => new pre.SimpleImputer({ missingValues: 0.7, strategy: 'constant' }),
      [0.1, 0, 0, 0, 0.9, 1 / 3, 1.1],
    ],
  ])('as %s', async (_, make, expected) => {
    for (const fitted of forms) {
      const model = await make().fit(fitted());
      for (const given of forms)
        expect(await flat(model.transform(given()))).toEqual(expected.map(Math.fround));
    }
  });

  test.each(Object.keys(scalings))(
    'to the bit after a %s that saw float32, so that ties keep their bins',
    async (type) => {
      const even = [...rows, [0.9], [0.9], [1.1]];
      const model = await new pre[type]().fit(tf.tensor(even));
      expect(await flat(model.transform(even))).toEqual(await flat(model.transform(tf.tensor(even))));
    },
  );

  test('and come back from an encoder in a tensor', async () => {
    const model = await new pre.OrdinalEncoder().fit(rows);
    expectValues(await model.inverseTransform(model.transform(rows)).data(), rows.flat().map(Math.fround));
  });
});

test.each(Object.keys(scalings))(
  '%s makes zeros of constant host columns, whatever it was fitted on',
  async (type) => {
    const rows = Array(2).fill([14.62, 1.7e12 + 1, 20240101]);
    for (const fitted of [rows, tf.tensor(rows)])
      expect(await flat((await new pre[type]().fit(fitted)).transform(rows))).toEqual(Array(6).fill(0));
    expectValues(await flat(new pre[type]().fitTransform([[0.3], [0.1 + 0.2]])), [0, 0], { atol: 1e-15 });
  },
);

test('bigints on the host are numbers', async () => {
  const data = { time: BigInt64Array.of(1700000000001n, -1n, 1700000000001n, 1700000000003n) };
  for (const strategy of ['median', 'most_frequent']) {
    const imputer = new pre.SimpleImputer({ strategy, missingValues: -1 });
    const model = new pre.Pipeline([imputer, new pre.MinMaxScaler()]);
    expect(await flat(model.fitTransform(data))).toEqual([0, 0, 0, 1]);
  }
});
