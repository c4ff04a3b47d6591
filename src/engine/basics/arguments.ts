/** Checks of plain JavaScript arguments: counts, flags and option objects. */
import { invalid, outOfRange, show, wrongType } from './errors.js';

/** Returns `value` if it is a whole number of at least `least`. */
export function integer(name: string, value: unknown, least = -Infinity): number {
  if (!Number.isInteger(value)) throw wrongType(`${name} must be an integer, got ${show(value)}.`);
  if ((value as number) < least) throw outOfRange(`${name} must be at least ${least}, got ${value}.`);
  return (value as number) + 0;
}

/** Returns a copy of `value` if it is a list of whole numbers of at least `least`. */
export function integers(name: string, value: unknown, least = -Infinity): number[] {
  const list = ArrayBuffer.isView(value) ? Array.from(value as Int32Array) : value;
  if (Array.isArray(list)) {
    const copy = [];
    for (let i = 0; i < list.length && Number.isInteger(list[i]) && list[i] >= least; i++)
      copy.push(list[i] + 0);
    if (copy.length === list.length) return copy;
  }
  const bound = least > -Infinity ? ` of at least ${least}` : '';
  throw wrongType(`${name} must be a list of integers${bound}, got ${show(list)}.`);
}

/** Returns `value` if it is a number, NaN and the infinities included. */
export function real(name: string, value: unknown): number {
  if (typeof value !== 'number') throw wrongType(`${name} must be a number, got ${show(value)}.`);
  return value;
}

/** Returns `value` if it is a finite number. */
export function finite(name: string, value: unknown): number {
  if (!Number.isFinite(value)) throw wrongType(`${name} must be a finite number, got ${show(value)}.`);
  return value as number;
}

/** Returns `value` if it is a boolean. An object here usually means options in a positional slot. */
export function flag(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw wrongType(`${name} must be true or false, got ${show(value)}.`);
  return value;
}

/** Returns `value` if it is one of `choices`. */
export function oneOf<const T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (!choices.includes(value as T)) {
    throw invalid(`${name} must be one of ${show(choices)}, got ${show(value)}.`);
  }
  return value as T;
}

/** Whether `x` can be an object of options: it is no list, promise or tensor of any kind. */
export const isOptions = (x: unknown): boolean =>
  typeof x === 'object' &&
  x !== null &&
  !(Array.isArray(x) || ArrayBuffer.isView(x) || 'dispose' in x || 'then' in x);

/** Returns `value` if it is an object with no key but `known`, so that a misspelt option is not ignored. */
export function options<T extends object>(value: T | undefined, known: readonly (keyof T)[]): Partial<T> {
  if (value === undefined) return {};
  if (!isOptions(value)) {
    throw wrongType(`the options must be an object with keys from ${show(known)}, got ${show(value)}.`);
  }
  const stray = Object.keys(value).find((key) => !known.includes(key as keyof T));
  if (stray !== undefined)
    throw invalid(`there is no option ${show(stray)}; the options are ${show(known)}.`);
  return value;
}
