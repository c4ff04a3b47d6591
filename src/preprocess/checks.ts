/** Checks that serve a constructor's options and a saved file alike. Each takes the place's name and the value. */
import { options } from '../engine/basics/arguments.js';
import { ArgumentError, invalid, outOfRange, show, wrongType } from '../engine/basics/errors.js';

/** Returns a checked copy of `value`, or throws an error about `name`. */
export type Check<T> = (name: string, value: unknown) => T;

/** A list of what `check` accepts, with `length` items if that is given. */
export const listOf =
  <T>(check: Check<T>, length?: number): Check<T[]> =>
  (name, value) => {
    if (!Array.isArray(value)) throw wrongType(`${name} must be a list, got ${show(value)}.`);
    if (length !== undefined && value.length !== length)
      throw invalid(`${name} must have ${length} items, got ${value.length}.`);
    return Array.from(value, (item, i) => check(`${name}[${i}]`, item));
  };

/** Null, or what `check` accepts. */
export const orNull =
  <T>(check: Check<T>): Check<T | null> =>
  (name, value) =>
    value === null ? null : check(name, value);

/** One of `choices`. */
export const among =
  <const T extends string | null>(...choices: T[]): Check<T> =>
  (name, value) => {
    if (choices.includes(value as T)) return value as T;
    throw invalid(`${name} must be one of ${show(choices)}, got ${show(value)}.`);
  };

/** A string. */
export const text: Check<string> = (name, value) => {
  if (typeof value === 'string') return value;
  throw wrongType(`${name} must be a string, got ${show(value)}.`);
};

/** A number that passes `test`, which `rule` puts in words. */
export const numberThat =
  (rule: string, test: (value: number) => boolean): Check<number> =>
  (name, value) => {
    if (typeof value === 'number' && test(value)) return value;
    throw (typeof value === 'number' ? outOfRange : wrongType)(
      `${name} must be ${rule}, got ${show(value)}.`,
    );
  };

/** A number that float32 does not round to an infinity. */
export const inFloat32 = numberThat('finite in float32', (value) => Number.isFinite(Math.fround(value)));

/** A number in a range, both ends included. */
export const between = (least: number, most: number): Check<number> =>
  numberThat(`from ${least} to ${most}`, (value) => value >= least && value <= most);

/** A whole number in a range, both ends included. */
export const wholeNumber = (least: number, most = Number.MAX_SAFE_INTEGER): Check<number> =>
  numberThat(
    `a whole number ${most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );

/** A list that `check` accepts, in which nothing comes twice. */
export const distinct =
  <T>(check: Check<T[]>): Check<T[]> =>
  (name, value) => {
    const list = check(name, value);
    const seen = new Set<T>();
    for (const item of list) {
      if (seen.has(item)) throw invalid(`${name} has ${show(item)} twice.`);
      seen.add(item);
    }
    return list;
  };

/** Two numbers that `check` accepts, the lower first. */
export const rangeOf =
  (check: Check<number>, mayBeEqual: boolean): Check<readonly [number, number]> =>
  (name, value) => {
    const [low, high] = listOf(check, 2)(name, value);
    if (low < high || (mayBeEqual && low === high)) return [low, high];
    throw outOfRange(`${name} must have the lower end first, got ${show(value)}.`);
  };

/** Refuses an option that has not one item for each column. */
export function requireOnePerColumn(name: string, list: readonly unknown[], width: number): void {
  if (list.length !== width)
    throw invalid(`${name} must have an item for each of the ${width} columns, got ${list.length}.`);
}

/** Each option's default and check. */
type Rules<Options> = {
  readonly [Key in keyof Options]-?: readonly [Required<Options>[Key], Check<Required<Options>[Key]>];
};

/** Every option, checked and with its default filled in. */
export function settle<Options extends object>(
  given: Options | undefined,
  rules: Rules<Options>,
): Required<Options> {
  const names = Object.keys(rules) as (keyof Options & string)[];
  const chosen = options(given, names);
  const entries = names.map((name) => {
    const [standard, check] = rules[name];
    return [name, check(name, chosen[name] === undefined ? standard : chosen[name])];
  });
  return Object.fromEntries(entries);
}

/** An `ArgumentError` that also says where it arose. Any other error passes through. */
export const located = (place: string, error: unknown): unknown =>
  error instanceof ArgumentError ? new ArgumentError(error.kind, `${place}: ${error.message}`) : error;

/** Runs `fn`, and has its errors name `place`. */
export function within<T>(place: string, fn: () => T): T {
  try {
    return fn();
  } catch (error) {
    throw located(place, error);
  }
}
