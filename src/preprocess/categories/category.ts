/** The distinct values of columns: finding, ordering and naming them. */
import { outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Stages } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { countRuns, numberRuns, splitsOf } from '../../ops/order/groups.js';
import { keysOf, sortBy } from '../../ops/order/keys.js';
import { stretchOf } from '../../ops/shapes/views.js';
import type { Check } from '../checks.js';
import { type Frame, labelOf } from '../data/frame.js';
import { mayRound, standIn } from '../data/rounding.js';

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

/** The categories that are numbers. */
export const numbersAmong = (list: readonly Category[]): number[] =>
  list.filter((category) => typeof category === 'number');

/** Whether no two categories become one when those that may are rounded. */
export function staysApart(list: readonly Category[]): boolean {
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
