/** Checks the names by which a user picks tensors or columns from a file. */
import { type ArgumentError, invalid, show, wrongType } from '../engine/basics/errors.js';

/** The error about a name that is not among `known`. `noun` says what has names. */
export function unknownName(noun: string, name: unknown, known: readonly string[]): ArgumentError {
  const simplified = (text: unknown): string => String(text).trim().toLowerCase();
  const similar = known.find((each) => simplified(each) === simplified(name));
  const hint = similar === undefined ? '' : ` Did you mean ${show(similar)}?`;
  return invalid(`there is no ${noun} ${show(name)}; the ${noun}s are ${show(known)}.${hint}`);
}

/** Returns `value` if it is a list of strings. */
export function strings(name: string, value: unknown): readonly string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return value;
  throw wrongType(`${name} must be a list of strings, got ${show(value)}.`);
}

/** The positions in `known` of the names in the option `option`, or of all if it is not given. */
export function pickNames(option: string, wanted: unknown, noun: string, known: readonly string[]): number[] {
  if (wanted === undefined) return known.map((_, position) => position);
  const positions = new Map(known.map((name, position) => [name, position]));
  return [...new Set(strings(option, wanted))].map((name) => {
    const position = positions.get(name);
    if (position === undefined) throw unknownName(noun, name, known);
    return position;
  });
}

/** Whether `value` is an object literal, and not an array, a tensor, a map or a promise. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' &&
  value !== null &&
  !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
