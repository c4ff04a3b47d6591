import * as tf from 'tensorweft';
import { readCsv } from 'tensorweft/io';
import * as pre from 'tensorweft/preprocess';
import { expect, test } from 'vitest';
import { runCode } from '../support/fixtures.js';
import { dense } from './support.js';

const x = [
  [1, 2],
  [3, 5],
];
const table = await readCsv('age,city,day\n30,Oslo,2020-01-01\n40,Rome,2020-01-02');

test.each([
  'StandardScaler',
  'MinMaxScaler',
  'RobustScaler',
  'SimpleImputer',
  'KBinsDiscretizer',
  'OrdinalEncoder',
  'OneHotEncoder',
])('%s refuses a transform before a fit, and one of a wrong width', async (type) => {
  const model = new pre[type]();
  expect(() => model.transform(x)).toThrow(
    `${type}.transform: the ${type} is not fitted. Call await fit(x) first.`,
  );
  expect(() => model.inverseTransform(x)).toThrow(/is not fitted/);
  await model.fit(x);
  expect(() => model.transform([[1, 2, 3]])).toThrow(
    `${type}.transform: the data must have 2 columns, as fitted, got shape [1, 3].`,
  );
  expect(() => model.transform([[1]])).toThrow(/got shape \[1, 1\]/);
});

test.each([
  ['new StandardScaler({with_mean: false})', /^StandardScaler: there is no option 'with_mean'/],
  ['new StandardScaler().mean', /^StandardScaler.mean: the StandardScaler is not fitted/],
  ['new MinMaxScaler({featureRange: [1, 1]})', /featureRange must have the lower end first, got \[1, 1\]/],
  ['new RobustScaler({quantileRange: [0, 101]})', /quantileRange\[1\] must be from 0 to 100, got 101/],
  ['new KBinsDiscretizer({nBins: 1})', /nBins must be a whole number from 2 to 65536, got 1/],
  ['new KBinsDiscretizer({nBins: [2]}).fit(x)', /nBins must have an item for each of the 2 columns, got 1/],
  ['new StandardScaler().fit([1, 2, 3])', /^StandardScaler.fit: .* got shape \[3\]. For one column use/],
  ['new StandardScaler().fit(tf.zeros([0, 2]))', /must have a row and a column, got shape \[0, 2\]/],
  ['new StandardScaler().fit([[1, 2], [3]])', /row 1 must have 2 values, as row 0 has, got \[3\]/],
  ['new StandardScaler().fit([[1, "2"]])', /row 0 of column 1 is '2', not a number/],
  ['new StandardScaler().fit({a: [1, Infinity]})', /column 'a' runs from 1 to Infinity/],
  ['new MinMaxScaler().fit([[-3e38], [3e38]])', /span must be finite in float32/],
  ['new StandardScaler().fit({a: [1], b: [1, 2]})', /must be equally long, got lengths \[1, 2\]/],
  ['new StandardScaler().fit(Promise.resolve(x))', /forget to await/],
  ['new StandardScaler().fit(table)', /the column 'city' holds text, not numbers/],
  [
    '(await new StandardScaler().fit({a: [1]})).transform({b: [1]})',
    /no column 'a'; the columns are \['b'\]/,
  ],
  [
    '(await new StandardScaler().partialFit(x)).partialFit([[1]])',
    /partialFit: the data must have 2 columns/,
  ],
  ['new OneHotEncoder().fit(table)', /the column 'day' holds dates/],
  ['new OneHotEncoder().fit([["a"], [1]])', /column 0 must be all text or all numbers, got 'a' and 1/],
  [
    '(await new OneHotEncoder().fit({city: ["a", "b"]})).transform({city: ["b", "c"]})',
    /row 1 of column 'city' is 'c', which is not among the categories \['a', 'b'\]. .*handleUnknown: 'ignore'/,
  ],
  [
    '(await new OneHotEncoder().fit(x)).transform(tf.tensor([[1, 2], [3, 4]]))',
    /^OneHotEncoder.transform: row 1 of column 1 is 4, which is not among the categories \[2, 5\]/,
  ],
  ['(await new OrdinalEncoder().fit(x)).transform(tf.tensor([[NaN, 2]]))', /row 0 of column 0 is NaN/],
  ['new OrdinalEncoder({categories: [[1], [2, 5]]}).fit(tf.tensor(x))', /fit: row 1 of column 0 is 3/],
  ['new OrdinalEncoder({categories: [["a", "a"]]})', /categories\[0\] has 'a' twice/],
  ['new OrdinalEncoder({unknownValue: -1})', /go together, got -1 and 'error'/],
  [
    'new OrdinalEncoder({handleUnknown: "use_encoded_value", unknownValue: 1}).fit(x)',
    /unknownValue is 1, which is the code of 3 in column 0/,
  ],
  [
    '(await new OrdinalEncoder().fit(x)).inverseTransform([[0, 2]])',
    /row 0 of column 1 is 2, .* from 0 to 1/,
  ],
  ['(await new OrdinalEncoder().fit(["a"])).inverseTransform([[0.5]])', /row 0 of column 0 is 0.5/],
  [
    '(await new OneHotEncoder().fit(x)).inverseTransform([[1, 0, 0, 0]])',
    /row 0 sets no category of column 1/,
  ],
  ['(await new OneHotEncoder().fit(x)).inverseTransform(x)', /must have 4 columns/],
  ['(await new SimpleImputer().fit(x)).inverseTransform(x)', /only with \{addIndicator: true\}/],
  ['new SimpleImputer({strategy: "constant"}).fitTransform(["a", null])', /is 'a', not a number. Encode it/],
  ['new TfidfVectorizer().transform(["ab"])', /is not fitted/],
  ['new TfidfVectorizer().fit("one text")', /a list of rows, got 'one text'/],
  ['new TfidfVectorizer().fit(table)', /one column of text, got shape \[2, 3\]/],
  ['new TfidfVectorizer().fit(["a b"])', /have no term/],
  ['new TfidfVectorizer({minDf: 2}).fit(["ab", "cd"])', /none of the 2 terms is in 2 to 2 documents/],
  ['new Pipeline([])', /at least one/],
  ['new Pipeline([StandardScaler])', /steps\[0\] must be a preprocessor, .* got a function/],
  ['new Pipeline(Array(2).fill(new Normalizer()))', /one Normalizer is in two places/],
  ['new Pipeline([["s", new MinMaxScaler()]]).transform(x)', /^Pipeline.transform: step 's': .* not fitted/],
  [
    'new Pipeline([new OneHotEncoder(), new StandardScaler()]).fit(x)',
    /^Pipeline.fit: step 'standardscaler': the data must be dense/,
  ],
  ['new Pipeline([new Normalizer()]).inverseTransform(x)', /a Normalizer has no inverse/],
  ['new ColumnTransformer([["a", "drop", 0], ["a", "drop", 1]])', /has 'a' twice/],
  ['new ColumnTransformer([["a", "keep", 0]])', /'drop' or 'passthrough', got 'keep'/],
  ['new ColumnTransformer([["a", "passthrough", 2]]).fit(x)', /step 'a': there is no column 2 among 2/],
  ['new ColumnTransformer([["a", "passthrough", "age"]]).fit(x)', /the data has no names/],
  ['new ColumnTransformer([], {remainder: "passthrough"}).fit(table)', /step 'remainder': the column 'city'/],
  ['new ColumnTransformer([]).transform(x)', /is not fitted/],
  ['(await new ColumnTransformer([["a", "passthrough", 0]]).fit(x)).transform([[1]])', /must have 2 columns/],
  ['trainTestSplit(x, [1])', /^trainTestSplit: .* equally many rows, got \[2, 1\]/],
  ['trainTestSplit(x, {testSize: 2})', /2 rows cannot be split into 0 to train on and 2 to test on/],
  ['trainTestSplit(x, {testSize: 1.5})', /a share between 0 and 1, or a count, got 1.5/],
  ['trainTestSplit(x, {stratify: tf.zeros([2])})', /await y.data\(\)/],
  ['trainTestSplit(x, {stratify: [0, 1]})', /each label needs two rows/],
  ['batches(x, 32)', /^batches: argument 1 .* got 32. Options go in an object/],
  ['batches(x, {batchSize: 0})', /batchSize must be a whole number of at least 1, got 0/],
])('%s', async (code, message) => {
  const reading = runCode(`return ${code}`, { ...pre, x, table }).then((result) => dense(result).data());
  await expect(reading).rejects.toThrow(message);
});

test('a fit that fails in a later step leaves every step as it was', async () => {
  const pipeline = await new pre.ColumnTransformer([
    ['first', new pre.StandardScaler(), 0],
    ['second', new pre.MinMaxScaler(), 1],
  ]).fit(x);
  const before = JSON.stringify(pipeline);
  await expect(pipeline.fit(tf.tensor([[7, Infinity]]))).rejects.toThrow(/step 'second'/);
  await expect(pipeline.namedTransformers.first.partialFit([[Infinity]])).rejects.toThrow(RangeError);
  expect(JSON.stringify(pipeline)).toBe(before);
});

test('what was learnt cannot be changed from outside', async () => {
  const scaler = await new pre.StandardScaler().fit(x);
  expect(() => scaler.mean.fill(0)).toThrow(TypeError);
  scaler.toJSON().fitted.mean.fill(0);
  expect(scaler.mean).toEqual([2, 3.5]);
});
