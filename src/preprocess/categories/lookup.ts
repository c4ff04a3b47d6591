/** Between values and their codes, which are their positions among their column's categories. */
import { fits } from '../../engine/basics/dtype.js';
import { outOfRange, show } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { tensor } from '../../ops/creation/creation.js';
import { ensure } from '../../ops/indexing/ensure.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { add } from '../../ops/math/arithmetic.js';
import { isNaN as isNan, less, where } from '../../ops/math/logic.js';
import { indexOf } from '../../ops/order/search.js';
import { sideBySide } from '../data/blocks.js';
import { type Frame, labelOf, tensorFrame } from '../data/frame.js';
import { isFloat32, mayRound, standIn } from '../data/rounding.js';
import type { Coded } from '../preprocessor.js';
import { type Category, numbersAmong, staysApart, toCategory } from './category.js';
import { startsOf } from './codes.js';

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
