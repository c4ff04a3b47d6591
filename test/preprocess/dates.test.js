import * as tf from 'tensorweft';
import { readCsv } from 'tensorweft/io';
import { ColumnTransformer, DateEncoder, fromJSON } from 'tensorweft/preprocess';
import { expect, test } from 'vitest';
import fixture from '../fixtures/pandas_files.json';
import { expectValues } from '../support/compare.js';

test.each(fixture.cases.filter(({ code }) => code === 'dates'))(
  '$parts are those of pandas, from a table, dates or text, also after saving',
  async ({ parts, texts, expected }) => {
    const table = await readCsv(`k,t\n${texts.map((text) => `1,${text ?? ''}`).join('\n')}`);
    const model = await new ColumnTransformer([['d', new DateEncoder({ parts }), 't']]).fit(table);
    const dates = texts.map((text) => text && new Date(`${text}Z`));
    for (const x of [table, { t: dates }, texts.map((t) => ({ t }))]) {
      const result = fromJSON(JSON.stringify(model)).transform(x);
      expect(result.shape).toEqual(expected.shape);
      expectValues(await result.data(), expected.values.map(Number), { atol: 1e-7 });
    }
  },
);

test('each column has its parts and then their waves, and needs no fit', async () => {
  const x = { a: [new Date('2024-07-01T12:00Z')], b: ['2023-01-08'] };
  const model = new DateEncoder({ parts: ['year', 'hour'] });
  expect(await model.transform(x).array()).toEqual([[2024, 12, 0, -1, 2023, 0, 0, 1]]);
  expect((await model.fit(x)).getFeatureNamesOut().join(' ')).toBe(
    'a_year a_hour a_hour_sin a_hour_cos b_year b_hour b_hour_sin b_hour_cos',
  );
  expect(await new DateEncoder({ cyclic: false }).transform(x.a).array()).toEqual([[2024, 7, 0, 12]]);
  expect(await model.transform(await readCsv('b,a\nNA,NA')).array()).toEqual([Array(8).fill(Number.NaN)]);
  expect(model.transform({ a: [], b: [] }).shape).toEqual([0, 8]);
});

test.each([
  [() => new DateEncoder({ parts: [] }), /^DateEncoder: parts must have at least one/],
  [() => new DateEncoder({ parts: ['week'] }), /parts\[0\] must be one of .* got 'week'/],
  [
    () => new DateEncoder().transform({ t: [1700000000] }),
    /row 0 of column 't' is 1700000000, but must be a Date/,
  ],
  [() => new DateEncoder().transform(['01/02/2024']), /'01\/02\/2024', but must be a Date or text such as/],
  [() => new DateEncoder().transform(tf.ones([1, 1])), /is in a tensor, which holds no dates/],
])('refuses %#', (call, pattern) => expect(call).toThrow(pattern));
