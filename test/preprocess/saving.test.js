import fc from 'fast-check';
import * as pre from 'tensorweft/preprocess';
import { expect, test } from 'vitest';
import { expectValues } from '../support/compare.js';
import { dense } from './support.js';

const files = import.meta.glob('../fixtures/saved-preprocessors/*/*.json', {
  import: 'default',
  eager: true,
});
const fixtures = Object.values(files);
const savedOf = (type) => structuredClone(fixtures.find(({ saved }) => saved.type === type).saved);

test.each(Object.entries(files))(
  '%s opens and transforms as it did',
  async (_, { saved, input, expected }) => {
    const model = pre.fromJSON(saved);
    expect(model).toBeInstanceOf(pre[saved.type]);
    const result = dense(await model.transform(input));
    expect(result.shape).toEqual([expected.length, expected[0].length]);
    expectValues(await result.data(), expected.flat(), { rtol: 1e-6, atol: 1e-6 });
    // What is written may change only with the version.
    if (model.toJSON().version === saved.version) expect(model.toJSON()).toEqual(saved);
  },
);

test('every class has a fixture in the version that is written', () => {
  const { version } = new pre.Normalizer().toJSON();
  const types = fixtures.filter(({ saved }) => saved.version === version).map(({ saved }) => saved.type);
  expect(types.sort()).toEqual(
    Object.keys(pre)
      .filter((name) => /^[A-Z]/.test(name))
      .sort(),
  );
});

test('NaN and the infinities survive JSON, apart from the text that spells them', async () => {
  const categories = [
    [-Infinity, 1, Infinity, null],
    ['Infinity', 'NaN', 'null', null],
  ];
  const options = { categories, handleUnknown: 'use_encoded_value', unknownValue: Number.NaN };
  const encoder = await new pre.OrdinalEncoder(options).fit([[1, 'NaN']]);
  const reopened = pre.fromJSON(JSON.stringify(encoder));
  expect([reopened.categories, reopened.options]).toEqual([categories, encoder.options]);
});

test('one that is not fitted keeps its options and steps', async () => {
  const steps = [['range', new pre.MinMaxScaler({ featureRange: [2, 3] }), 0]];
  const columns = new pre.ColumnTransformer(steps, { remainder: new pre.StandardScaler() });
  const reopened = pre.fromJSON(JSON.stringify(new pre.Pipeline([columns])));
  expect(reopened.isFitted).toBe(false);
  expect(
    await (
      await reopened.fitTransform([
        [0, 0],
        [4, 4],
      ])
    ).array(),
  ).toEqual([
    [2, -1],
    [3, 1],
  ]);
});

test.each([
  ['StandardScaler', (s) => Object.assign(s, { version: 2, other: 1 }), /version is 2, .* up to 1. Upgrade/],
  ['StandardScaler', (s) => Object.assign(s, { format: 'other' }), /expected what toJSON returns/],
  ['StandardScaler', (s) => Object.assign(s, { type: 'constructor' }), /type must be one of/],
  ['StandardScaler', (s) => delete s.options.withMean, /options.withMean is missing/],
  [
    'StandardScaler',
    (s) => Object.assign(s.options, { withMean: 1 }),
    /options: withMean must be true or false/,
  ],
  ['StandardScaler', (s) => Object.assign(s.fitted, { extra: 1 }), /'fitted.extra' is not a field/],
  ['StandardScaler', (s) => s.fitted.mean.pop(), /fitted.mean must have 3 items, got 2/],
  ['StandardScaler', (s) => s.fitted.mean.fill(null), /fitted.mean\[0\] must be .* got null/],
  ['StandardScaler', (s) => s.fitted.variance.fill(-1), /fitted.variance\[0\] must be .* got -1/],
  ['StandardScaler', (s) => Object.assign(s.fitted, { columnCount: 2e9 }), /must have 2000000000 items/],
  ['MinMaxScaler', (s) => s.fitted.min.fill(1e9), /above the maximum/],
  ['KBinsDiscretizer', (s) => s.fitted.edges[0].reverse(), /fitted.edges\[0\] must be .* ascending/],
  ['OneHotEncoder', (s) => s.fitted.categories[1].push('a'), /has 'a' twice/],
  ['SimpleImputer', (s) => s.fitted.indicated.push(3), /from 0 to 2, got 3/],
  ['TfidfVectorizer', (s) => s.fitted.idf.pop(), /fitted.idf must have/],
  ['Pipeline', (s) => delete s.steps[1].use.fitted, /steps\[1\].use: fitted is missing/],
  ['Pipeline', (s) => Object.assign(s.steps[1], { use: s }), /one object is in two places/],
  ['ColumnTransformer', (s) => s.fitted.columns[0].push(5), /fitted.columns\[0\]\[1\] must be .* 0 to 4/],
])('%s after %s is refused', (type, spoil, message) => {
  const saved = savedOf(type);
  spoil(saved);
  expect(() => pre.fromJSON(saved)).toThrow(message);
});

test('text that is cut short, or nested without end, is refused', () => {
  expect(() => pre.fromJSON('{"format":')).toThrow(/^fromJSON: the text is not JSON/);
  const [head, tail] = JSON.stringify({ ...savedOf('Pipeline'), steps: [{ name: 'a', use: '@' }] }).split(
    '"@"',
  );
  expect(() => pre.fromJSON(`${head.repeat(2000)}0${tail.repeat(2000)}`)).toThrow(/nested more than 16 deep/);
});

/** Every place in a JSON value, as its container and key. */
const placesIn = (value) =>
  typeof value === 'object' && value
    ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])])
    : [];

test('a damaged file gives a clear error, or a preprocessor that saves again and transforms or says why not', () => {
  const awkward = [
    0,
    -1,
    1.5,
    2 ** 31 - 1,
    2 ** 53,
    1e308,
    '',
    '__proto__',
    'drop',
    'Pipeline',
    null,
    true,
    [],
    [[]],
    {},
  ];
  const values = fc.oneof(
    fc.constantFrom(...awkward, { number: 'NaN' }, { number: '-Infinity' }, { constructor: null }),
    fc.jsonValue({ maxDepth: 2 }),
  );
  const edit = fc.tuple(fc.nat(), fc.constantFrom('set', 'set', 'remove', 'move'), values, fc.nat());
  const outcomes = { opened: 0, refused: 0 };
  const property = fc.asyncProperty(
    fc.constantFrom(...fixtures),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    async ({ saved, input }, edits) => {
      const damaged = structuredClone(saved);
      for (const [at, kind, value, from] of edits) {
        const places = placesIn(damaged);
        const [[parent, key], [source, sourceKey]] = [at, from].map((i) => places[i % places.length]);
        if (kind !== 'remove') parent[key] = structuredClone(kind === 'set' ? value : source[sourceKey]);
        else if (Array.isArray(parent)) parent.splice(key, 1);
        else delete parent[key];
      }
      const text = JSON.stringify(damaged);
      let model;
      try {
        model = pre.fromJSON(text);
      } catch (error) {
        outcomes.refused++;
        return void expect(error.message).toMatch(/^fromJSON: .{10}/s);
      }
      outcomes.opened++;
      // Nothing has grown by what a number in the file claims.
      expect(JSON.stringify(model).length).toBeLessThan(2 * text.length);
      expect(pre.fromJSON(JSON.stringify(model)).toJSON()).toEqual(model.toJSON());
      try {
        const result = await model.transform(input);
        result.dispose();
        model.getFeatureNamesOut();
      } catch (error) {
        expect(error.message).toMatch(/^\w+\.(transform|getFeatureNamesOut): /);
      }
    },
  );
  return fc.assert(property, { seed: 11, numRuns: 3000 }).then(() => {
    expect(Math.min(outcomes.opened, outcomes.refused)).toBeGreaterThan(100);
  });
});
