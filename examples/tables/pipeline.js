/** Builds the pipeline for a table, from a few choices. The page, `npm start` and the benchmark all use it. */
import {
  ColumnTransformer,
  DateEncoder,
  KBinsDiscretizer,
  MinMaxScaler,
  OneHotEncoder,
  OrdinalEncoder,
  Pipeline,
  RobustScaler,
  SimpleImputer,
  StandardScaler,
} from 'tensorweft/preprocess';
import { USES_OF } from './choices.js';
import { count } from './wording.js';

/** Left to itself, text with more categories gets one column of codes. */
const MAX_ONE_HOT = 30;

const SCALERS = {
  standard: () => new StandardScaler(),
  minmax: () => new MinMaxScaler(),
  robust: () => new RobustScaler(),
  bins: () => new KBinsDiscretizer({ nBins: 10, encode: 'ordinal' }),
};

function numberSteps({ missing = 'mean', scale = 'standard' }) {
  const strategy = missing === 'zero' ? 'constant' : missing;
  return [
    ...(missing === 'keep' ? [] : [['fill', new SimpleImputer({ strategy, keepEmptyFeatures: true })]]),
    ...(scale === 'none' ? [] : [['scale', SCALERS[scale]()]]),
  ];
}

function defaultUse({ kind, categories, isIndex }, rowCount, text) {
  if (isIndex) return { use: 'drop', reason: 'it only numbers the rows' };
  if (kind === 'number' || kind === 'date') return { use: kind };
  if (kind === 'list') return { use: 'drop', reason: 'only equally long lists of numbers make columns' };
  if (text !== 'auto') return { use: text };
  if (categories.size <= MAX_ONE_HOT) return { use: 'onehot' };
  if (categories.size > rowCount / 2) return { use: 'drop', reason: 'most values differ, as names do' };
  return { use: 'ordinal', reason: `over ${MAX_ONE_HOT}, so not one-hot` };
}

/**
 * The columns of a dataset, each with its `use` and perhaps a `reason`. `choices` has a value for any of `STEPS`, and
 * `uses`, a map from names to keys of `USES`, which overrules them. The name of a list stands for all its items.
 */
export function planColumns({ columns, rowCount }, { text = 'auto', uses = new Map() }) {
  return columns.map((column) => {
    const use = uses.get(column.name) ?? uses.get(column.source);
    return {
      ...column,
      ...(USES_OF[column.kind].includes(use) ? { use } : defaultUse(column, rowCount, text)),
    };
  });
}

/** A pipeline for planned columns, not yet fitted. It takes categories that it has not seen, as new data will have some. */
export function buildPipeline(plan, choices) {
  const numbers = numberSteps(choices);
  const actions = {
    number: numbers.length ? new Pipeline(numbers) : 'passthrough',
    date: new Pipeline([['parts', new DateEncoder()], ...numberSteps(choices)]),
    keep: 'passthrough',
    ordinal: new OrdinalEncoder({
      handleUnknown: 'use_encoded_value',
      unknownValue: -1,
      encodedMissingValue: -1,
    }),
    onehot: new OneHotEncoder({ handleUnknown: 'ignore' }),
  };
  const steps = Object.entries(actions)
    .map(([use, action]) => [use, action, plan.filter((column) => column.use === use).map(({ key }) => key)])
    .filter(([, , keys]) => keys.length);
  if (!steps.length) throw new Error('Every column is left out, so there is nothing to prepare.');
  return new ColumnTransformer(steps, { verboseFeatureNamesOut: false });
}

/** Where a fitted pipeline puts each column: by its name, the `start` of its block, and its `categories` if it is encoded. */
export function blocksOf(plan, pipeline) {
  const blocks = new Map();
  let start = 0;
  for (const [use, action] of pipeline.transformers) {
    const dateWidth = use === 'date' && action.getFeatureNamesOut().length / action.nFeaturesIn;
    for (const [place, { name }] of plan.filter((column) => column.use === use).entries()) {
      const categories = action.categories?.[place];
      const width = { onehot: categories?.length, date: dateWidth }[use] ?? 1;
      blocks.set(name, { start, width, categories });
      start += width;
    }
  }
  return blocks;
}

/** What a planned column holds, and what a user should know about its use. */
export function remarksOn({ kind, categories, reason }) {
  const distinct = categories && categories.size - Number(categories.has(null));
  return [kind === 'text' ? count(distinct, 'category', 'categories') : `${kind}s`, reason].filter(Boolean);
}
