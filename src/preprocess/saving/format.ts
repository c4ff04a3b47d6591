/**
 * The saved form of a preprocessor, which docs/preprocessing.md specifies. Users keep these files, so a change here
 * or in a class's options or state must still open those in test/fixtures/saved-preprocessors.
 */
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { isRecord } from '../../io/names.js';
import type { Check } from '../checks.js';

/** What marks a file as ours. */
export const FORMAT = 'tensorweft/preprocess';
/** The version that is written, and the newest that is read. */
export const VERSION = 1;

/** What JSON can hold. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** What `toJSON` returns and `fromJSON` takes. */
export type SavedPreprocessor = {
  format: 'tensorweft/preprocess';
  version: number;
  /** The name of the class. */
  type: string;
  /** Every option, defaults included. */
  options: { [key: string]: Json };
  /** What was learnt, or null before a fit. */
  fitted: { [key: string]: Json } | null;
  /** The parts of a `Pipeline` or a `ColumnTransformer`. */
  steps?: Json[];
};

/** A copy that JSON can hold. A bare 'NaN' would not do, as a category may be that text. */
export function encode(value: unknown): Json {
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : { number: String(value) };
  if (Array.isArray(value)) return value.map(encode);
  if (typeof value !== 'object' || value === null) return value as Json;
  if ('toJSON' in value) return (value as { toJSON(): Json }).toJSON();
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, encode(member)]));
}

/** No field is deeper than a list of lists. What is, stays as it is, for the field's check to refuse. */
function decode(value: unknown, depth = 0): unknown {
  if (Array.isArray(value)) return depth < 2 ? value.map((item) => decode(item, depth + 1)) : value;
  const isNumber =
    isRecord(value) &&
    ['NaN', 'Infinity', '-Infinity'].includes(value.number as string) &&
    Object.keys(value).length === 1;
  return isNumber ? Number(value.number) : value;
}

/** Takes one field from an object of a saved file. */
export type Field = <T>(key: string, check: Check<T>) => T;

/** What `read` makes of a saved object. A field that it does not take is refused, as it might change the results. */
export function readObject<T>(name: string, value: unknown, read: (field: Field) => T): T {
  if (!isRecord(value))
    throw wrongType(`${name || 'a saved preprocessor'} must be an object, got ${show(value)}.`);
  const path = (key: string): string => (name ? `${name}.${key}` : key);
  const left = new Set(Object.keys(value));
  const result = read((key, check) => {
    if (!left.delete(key)) throw invalid(`${path(key)} is missing.`);
    return check(path(key), decode(value[key]));
  });
  for (const key of left) throw invalid(`${show(path(key))} is not a field that this release knows.`);
  return result;
}
