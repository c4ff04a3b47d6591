import * as tf from 'tensorweft';
import { ColumnTransformer, fromJSON, PCA, Pipeline, StandardScaler } from 'tensorweft/preprocess';
import { expect, test } from 'vitest';
import fixture from '../fixtures/pca.json';
import { expectTensor, expectValues } from '../support/compare.js';
import { decode } from '../support/fixtures.js';

const CLOSE = { rtol: 3e-5, atol: 3e-5 };

test.each(fixture.cases)('$code on $train rows', async ({ code, train, expected }) => {
  const [x, fresh] = [decode(fixture.inputs[train]), decode(fixture.inputs.fresh)];
  const { numTensors } = tf.memory();
  const pca = fromJSON(JSON.stringify(await new PCA(JSON.parse(code)).fit(x)));
  expect(tf.memory().numTensors).toBeLessThanOrEqual(numTensors);
  const learnt = [
    pca.components.flat(),
    pca.singularValues,
    pca.explainedVariance,
    pca.explainedVarianceRatio,
  ];
  for (const [i, values] of learnt.entries()) expectValues(values, expected[i].values, CLOSE);
  expect(pca.nComponents).toBe(expected[0].shape[0]);
  await expectTensor(pca.transform(fresh), expected[4], CLOSE);
  await expectTensor(pca.inverseTransform(pca.transform(fresh)), expected[5], CLOSE);
});

test('it works among other steps, by names, on numbers that float32 would round', async () => {
  const rows = [0, 1, 2, 5].map((step) => ({ time: 1.7e9 + 3 * step, depth: 4 * step, kind: 1 }));
  const columns = new ColumnTransformer([['line', new PCA({ nComponents: 1 }), ['time', 'depth']]]);
  await expectTensor(await columns.fitTransform(rows), { shape: [4, 1], values: [-10, -5, 0, 15] }, CLOSE);
  expect(columns.getFeatureNamesOut()).toEqual(['line__pca0']);
  const pipeline = await new Pipeline([new StandardScaler(), new PCA(), new StandardScaler()]).fit(rows);
  expect(pipeline.getFeatureNamesOut()).toEqual(['pca0', 'pca1', 'pca2']);
  const [[, depth, kind]] = await pipeline
    .inverseTransform(pipeline.transform([{ kind: 1, depth: 7, time: 1.7e9 }]))
    .array();
  expectValues([depth, kind], [7, 1], CLOSE);
});

test('whitening leaves a component of rounding errors small', async () => {
  const rows = [0.1, 0.7, 0.2, 1.3, 0.9].map((x) => [x, 3 * x, 5]);
  const [first, ...others] = await (await new PCA({ whiten: true }).fitTransform(rows)).T.array();
  expect(Math.hypot(...first)).toBeCloseTo(2, 5);
  expectValues(others.flat(), new Array(10).fill(0), { atol: 1e-6 });
});

test('it says what it cannot fit or open', async () => {
  const rows = [
    [1, 2],
    [3, 5],
    [0, 1],
  ];
  expect(() => new PCA({ nComponents: 1.5 })).toThrow(/^PCA: nComponents must be a whole number .* got 1.5/);
  await expect(new PCA({ nComponents: 3 }).fit(rows)).rejects.toThrow(
    'PCA.fit: nComponents must be at most 2 for shape [3, 2], got 3.',
  );
  await expect(new PCA().fit([[1, 2]])).rejects.toThrow('a variance needs two rows');
  await expect(new PCA().fit({ a: [1, 2], b: [1, null] })).rejects.toThrow("column 'b' has missing values");
  const pca = await new PCA({ nComponents: 1 }).fit(rows);
  expect(() => pca.inverseTransform(rows)).toThrow('the data must have 1 column');
  const saved = pca.toJSON();
  expect(() => fromJSON({ ...saved, fitted: { ...saved.fitted, components: [] } })).toThrow(
    'from 1 to 2 items',
  );
});
