/** Opens a saved preprocessor. Nothing is allocated by a number in the file, so the work is bounded by its size. */
import { attribute, invalid, show } from '../../engine/basics/errors.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { isRecord } from '../../io/names.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { KBinsDiscretizer } from '../categories/discretizer.js';
import { OneHotEncoder, OrdinalEncoder } from '../categories/encoders.js';
import { among, type Check, listOf, orNull, text, wholeNumber, within } from '../checks.js';
import { ColumnTransformer } from '../compose/column-transformer.js';
import { MAX_NESTING } from '../compose/parts.js';
import { Pipeline } from '../compose/pipeline.js';
import { DateEncoder } from '../dates/date-encoder.js';
import { SimpleImputer } from '../numbers/imputer.js';
import { MinMaxScaler } from '../numbers/min-max-scaler.js';
import { Normalizer } from '../numbers/normalizer.js';
import { PCA } from '../numbers/pca.js';
import { RobustScaler } from '../numbers/robust-scaler.js';
import { StandardScaler } from '../numbers/standard-scaler.js';
import { construction, type Preprocessor } from '../preprocessor.js';
import { TfidfVectorizer } from '../text/tfidf.js';
import { type Field, FORMAT, readObject, type SavedPreprocessor, VERSION } from './format.js';

const simpleClasses = {
  StandardScaler,
  MinMaxScaler,
  RobustScaler,
  Normalizer,
  SimpleImputer,
  KBinsDiscretizer,
  OrdinalEncoder,
  OneHotEncoder,
  TfidfVectorizer,
  DateEncoder,
  PCA,
};
const simpleTypes = Object.keys(simpleClasses) as (keyof typeof simpleClasses)[];

const anything: Check<unknown> = (_, value) => value;

function simple(type: keyof typeof simpleClasses, field: Field): Preprocessor {
  const Class: new (settings?: object) => Preprocessor = simpleClasses[type];
  const keys = Object.keys(new Class().options);
  const settings = field('options', (name, value) =>
    readObject(name, value, (option) => Object.fromEntries(keys.map((key) => [key, option(key, anything)]))),
  );
  return within('options', () => construction(() => new Class(settings)));
}

/** `seen` has the objects opened so far. One that came twice could stand for exponentially many. */
function open(saved: unknown, depth: number, seen: Set<unknown>): Preprocessor {
  if (!isRecord(saved) || saved.format !== FORMAT)
    throw invalid(`expected what toJSON returns, with format '${FORMAT}', got ${show(saved)}.`);
  if (depth > MAX_NESTING) throw invalid(`the steps are nested more than ${MAX_NESTING} deep.`);
  if (seen.has(saved)) throw invalid('one object is in two places.');
  seen.add(saved);
  const part = (name: string, value: unknown): Preprocessor =>
    within(name, () => open(value, depth + 1, seen));
  const action: Check<Preprocessor | 'drop' | 'passthrough'> = (name, value) =>
    typeof value === 'string' ? among('drop', 'passthrough')(name, value) : part(name, value);
  const stepsOf = <T>(field: Field, read: (step: Field) => T): T[] =>
    field(
      'steps',
      listOf((name, value) => readObject(name, value, read)),
    );

  function composite(type: string, field: Field): Preprocessor {
    const optionsOf = <T>(read: (option: Field) => T): T =>
      field('options', (name, value) => readObject(name, value, read));
    if (type === 'Pipeline') {
      optionsOf(() => null);
      const steps = stepsOf(field, (step) => [step('name', text), step('use', part)] as const);
      return construction(() => new Pipeline(steps));
    }
    const settings = optionsOf((option) => ({
      remainder: option('remainder', action),
      sparseThreshold: option('sparseThreshold', anything) as number,
      verboseFeatureNamesOut: option('verboseFeatureNamesOut', anything) as boolean,
    }));
    const steps = stepsOf(
      field,
      (step) => [step('name', text), step('use', action), step('columns', anything) as string[]] as const,
    );
    return construction(() => new ColumnTransformer(steps, settings));
  }

  return readObject('', saved, (field) => {
    field('format', text);
    const version = field('version', wholeNumber(1));
    if (version > VERSION)
      throw invalid(
        `the format's version is ${version}, but this release reads up to ${VERSION}. Upgrade tensorweft.`,
      );
    const type = field('type', among(...simpleTypes, 'Pipeline', 'ColumnTransformer'));
    const made =
      type === 'Pipeline' || type === 'ColumnTransformer' ? composite(type, field) : simple(type, field);
    field(
      'fitted',
      orNull((name, value) => readObject(name, value, (fitted) => made.load(fitted))),
    );
    return made;
  });
}

function parse(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    throw invalid(`the text is not JSON (${(error as Error).message}).`);
  }
}

/** The preprocessor that `toJSON` saved, in this release or an earlier one. It takes the object or its JSON text. */
export function fromJSON(
  json: SavedPreprocessor | string,
): Preprocessor<Tensor | SparseTensor | Promise<SparseTensor>> {
  try {
    return open(typeof json === 'string' ? parse(json) : json, 0, new Set());
  } catch (error) {
    throw attribute('fromJSON', error);
  }
}
