/** The distinct values of columns: finding them, and between them and their positions. */
import { fits } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Stages } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { tensor } from '../../ops/creation/creation.js';
import { ensure } from '../../ops/indexing/ensure.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { add } from '../../ops/math/arithmetic.js';
import { isNaN as isNan, less, where } from '../../ops/math/logic.js';
import { countRuns, numberRuns, splitsOf } from '../../ops/order/groups.js';
import { keysOf, sortBy } from '../../ops/order/keys.js';
import { indexOf } from '../../ops/order/search.js';
import { stretchOf } from '../../ops/shapes/views.js';
import type { Check } from '../checks.js';
import { sideBySide } from '../data/blocks.js';
import { type Frame, labelOf, tensorFrame } from '../data/frame.js';
import { isFloat32, mayRound, standIn } from '../data/rounding.js';
import type { Coded } from '../preprocessor.js';

/** A value of a column of categories. Null is the missing one. */
export type Category = number | string | null;

/** A host value as a category. A number keeps all its digits. */
export const toCategory: Check<Category> = (name, value) => {
  if (typeof value === 'string') return value;
  if (value == null || Number.isNaN(value)) return null;
  if (typeof value === 'boolean' || typeof value === 'number') return Number(value) + 0;
  if (typeof value === 'bigint') {
    if (Number.isSafeInteger(Number(value))) return Number(value);
    throw outOfRange(
      `${name} is ${value}, but a category that is a number must be within 2⁵³. Give such ids as text.`,
    );
  }
  throw wrongType(`${name} must be a number, a boolean, a string or null, got ${show(value)}.`);
};

/** Python's order of strings, by code point. JavaScript's own puts emoji before the last letters of the basic plane. */
export function compareText(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a.charCodeAt(i) === b.charCodeAt(i)) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}

function compare(a: Category, b: Category): number {
  if (a === null || b === null) return a === null ? 1 : -1;
  return typeof a === 'string' ? compareText(a, b as string) : a - (b as number);
}

const numbersAmong = (list: readonly Category[]): number[] =>
  list.filter((category) => typeof category === 'number');

/** Whether no two categories become one when those that may are rounded. */
function staysApart(list: readonly Category[]): boolean {
  const numbers = numbersAmong(list);
  return new Set(numbers.map(standIn)).size === numbers.length;
}

/** Categories as parts of columns' names. A fraction gets the fewest digits that tell its float32, if that is enough. */
export function spell(list: readonly Category[]): string[] {
  const mayShorten = staysApart(list);
  return list.map((category) => {
    if (typeof category !== 'number' || Number.isSafeInteger(category) || !mayShorten || !mayRound(category))
      return String(category ?? 'nan');
    const spellings = upTo(9).map((digits) => Number(Math.fround(category).toPrecision(digits + 1)));
    return String(spellings.find((value) => Math.fround(value) === Math.fround(category)));
  });
}

/** How often each category is among host values, in ascending order with the missing one last. */
export function tally(values: ArrayLike<unknown>, label: string): [Category, number][] {
  const raw = new Map<unknown, { count: number }>();
  for (let row = 0; row < values.length; row++) {
    const seen = raw.get(values[row]);
    if (seen) seen.count++;
    else raw.set(values[row], { count: 1 });
  }
  const counts = new Map<Category, number>();
  for (const [value, { count }] of raw) {
    const category = toCategory(`a value of ${label}`, value);
    counts.set(category, (counts.get(category) ?? 0) + count);
  }
  const [word, number] = ['string', 'number'].map((type) =>
    [...counts.keys()].find((key) => typeof key === type),
  );
  if (word !== undefined && number !== undefined)
    throw wrongType(`${label} must be all text or all numbers, got ${show(word)} and ${number}.`);
  return [...counts].sort(([a], [b]) => compare(a, b));
}

/** The distinct values of a vector in ascending order with NaN last, and where each one's run starts and ends. */
export function* runsOf(column: Tensor): Stages<[values: Tensor, splits: Tensor]> {
  const sorted = sortBy(keysOf(column), 0, column);
  const ids = numberRuns([keysOf(sorted).keys]);
  const count = yield* countRuns(ids);
  const splits = splitsOf(ids, count);
  return [takeAt(sorted, stretchOf(splits, 0, 0, count)), splits];
}

/** The categories of each column. Of a column on the device, only they are read back. */
export function* categoriesOf(frame: Frame): Stages<Category[][]> {
  const lists: Category[][] = [];
  for (const place of upTo(frame.width)) {
    const column = frame.column(place);
    const values = column instanceof Tensor ? (yield [(yield* runsOf(column))[0]])[0] : column;
    lists.push(tally(values, labelOf(frame, place)).map(([category]) => category));
  }
  return lists;
}

/** The codes of categories by their float32, where that is no other's too. `mayAlias` picks the ones that count. */
function aliasesOf(list: readonly Category[], mayAlias: (category: number) => boolean): Map<number, number> {
  const [aliases, shared] = [new Map<number, number>(), new Set<number>()];
  for (const [code, category] of list.entries()) {
    if (typeof category !== 'number' || !mayAlias(category)) continue;
    const rounded = Math.fround(category) + 0;
    if (aliases.has(rounded)) shared.add(rounded);
    aliases.set(rounded, code);
  }
  for (const rounded of shared) aliases.delete(rounded);
  return aliases;
}

type Refusal = (row: number, value: unknown) => string;

function codesOnDevice(column: Tensor, categories: readonly Category[], refusal?: Refusal): Tensor {
  const { dtype } = column;
  // A fraction in a tensor has been rounded. A whole number must be the very one, as it may be an id.
  const known = aliasesOf(categories, (category) => dtype === 'float32' && !Number.isSafeInteger(category));
  for (const [code, category] of categories.entries())
    if (typeof category === 'number' && (dtype === 'float32' ? isFloat32(category) : fits(category, dtype)))
      known.set(category, code);
  const keys = tensor([...known.keys()], null, dtype);
  const found = takeAt(tensor([-1, ...known.values()], null, 'int32'), add(indexOf(keys, column), 1));
  const codes = where(isNan(column), categories.indexOf(null), found);
  return refusal ? ensure(codes, less(codes, 0), [column], refusal) : codes;
}

const lookups = new WeakMap<readonly Category[], Map<unknown, number>>();

/** The position of each item of a list that never changes. It is kept, so that a small batch does little work. */
export function positionsIn(list: readonly Category[]): ReadonlyMap<unknown, number> {
  const positions = lookups.get(list) ?? new Map(list.map((item, position) => [item, position]));
  lookups.set(list, positions);
  return positions;
}

/** Finds the code of a number that is no category, because one of the two has been through float32. */
function roundedLookup(list: readonly Category[]): (value: number) => number | undefined {
  const [positions, aliases, numbers] = [positionsIn(list), aliasesOf(list, mayRound), numbersAmong(list)];
  // A list that has digits beyond float32 was not rounded, and so neither is the value.
  const allRounded = numbers.every(isFloat32);
  const fractionsRounded = numbers.every((number) => isFloat32(number) || Number.isSafeInteger(number));
  return (value) => {
    if (isFloat32(value)) return aliases.get(value);
    const rounds = mayRound(value) ? fractionsRounded : allRounded && !Number.isSafeInteger(value);
    return rounds ? positions.get(Math.fround(value)) : undefined;
  };
}

const roundedLookups = new WeakMap<readonly Category[], ReturnType<typeof roundedLookup>>();

function roundedCode(list: readonly Category[], value: Category): number | undefined {
  if (typeof value !== 'number') return undefined;
  if (!roundedLookups.has(list)) roundedLookups.set(list, roundedLookup(list));
  return roundedLookups.get(list)?.(value);
}

function codesOnHost(
  column: ArrayLike<unknown>,
  categories: readonly Category[],
  label: string,
  refusal?: Refusal,
): Int32Array {
  const positions = positionsIn(categories);
  const codes = new Int32Array(column.length);
  const name = `a value of ${label}`;
  const otherwise = (category: Category): number =>
    positions.get(category) ?? roundedCode(categories, category) ?? -1;
  for (let row = 0; row < codes.length; row++) {
    codes[row] = positions.get(column[row]) ?? otherwise(toCategory(name, column[row]));
    if (refusal && codes[row] < 0) throw outOfRange(refusal(row, column[row]));
  }
  return codes;
}

/** Each value's position among its column's categories. An unknown one is an error with the hint `remedy`, or else -1. */
export function encodeColumns(
  frame: Frame,
  lists: readonly (readonly Category[])[],
  remedy?: string,
): Tensor {
  const columns = lists.map((categories, place) => {
    const [column, label] = [frame.column(place), labelOf(frame, place)];
    const refuse: Refusal = (row, value) =>
      `row ${row} of ${label} is ${show(value)}, which is not among the categories ${show(categories)}. ${remedy}`;
    const refusal = remedy ? refuse : undefined;
    return column instanceof Tensor
      ? codesOnDevice(column, categories, refusal)
      : codesOnHost(column, categories, label, refusal);
  });
  return sideBySide(columns, frame.rowCount, 'int32');
}

/** Where each of blocks of these sizes starts, when they lie end to end. */
export function startsOf(sizes: readonly number[]): number[] {
  let end = 0;
  return sizes.map((size) => {
    end += size;
    return end - size;
  });
}

/** For each code of a matrix, that item of its column's list, and for -1 NaN. */
export function lookUp(codes: Tensor, lists: readonly (readonly (number | null)[])[]): Tensor {
  const table = lists.flatMap((list) => [null, ...list]).map((value) => value ?? Number.NaN);
  const firsts = startsOf(lists.map(({ length }) => length + 1)).map((start) => start + 1);
  return takeAt(tensor(table), add(codes, firsts));
}

/** The inverse of `encodeColumns`. It stays on the device if a float32 can stand for every category. */
export function decodeColumns(
  codes: Tensor,
  lists: readonly (readonly Category[])[],
): Frame | Coded<Category[][]> {
  const hasStandIn = (category: Category): boolean =>
    typeof category !== 'string' && isFloat32(standIn(category ?? 0));
  if (lists.every((list) => list.every(hasStandIn) && staysApart(list)))
    return tensorFrame(lookUp(codes, lists as number[][]));
  const [rowCount, width] = codes.shape;
  return {
    codes,
    decode: (values) =>
      upTo(rowCount).map((row) => lists.map((list, place) => list[values[row * width + place]] ?? null)),
  };
}

/** Refuses an option that has not one item for each column. */
export function requireOnePerColumn(name: string, list: readonly unknown[], width: number): void {
  if (list.length !== width)
    throw invalid(`${name} must have an item for each of the ${width} columns, got ${list.length}.`);
}
