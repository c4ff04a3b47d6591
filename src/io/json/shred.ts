/** Takes nested JSON values apart into columns: an object into its fields, and a list into its length and its items. */
import { invalid, show } from '../../engine/basics/errors.js';
import type { Budget } from '../bytes/budget.js';
import { NO_LIST } from '../table/lists.js';

/** The values at one path in the rows. */
export interface Shred {
  readonly name: string;
  /** The lengths of the lists around them, from the outermost. */
  readonly levels: readonly (readonly number[])[];
  /** Nothing, if they are objects that serve as maps. */
  readonly values: readonly unknown[] | undefined;
}

type Fields = Record<string, unknown>;

const MAX_DEPTH = 64;
/** Objects are maps, and no structs, if they have more keys than this, of which each has few. */
const MAX_SPARSE_KEYS = 256;

/** Python writes NaN for a missing value of any type. */
export const isMissing = (value: unknown): boolean => value == null || Number.isNaN(value);

const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The keys of the objects in the order of their first use, and how many fields there are in all. */
function keysOf(objects: readonly unknown[]): [keys: string[], fieldCount: number] {
  const keys = new Set<string>();
  let [previous, count]: [string[], number] = [[], 0];
  for (const object of objects) {
    const own = object ? Object.keys(object) : [];
    for (let i = 0; i < own.length; i++) if (own[i] !== previous[i]) keys.add(own[i]);
    [previous, count] = [own, count + own.length];
  }
  return [[...keys], count];
}

/** The columns of `rows`. Those that `isWanted` refuses by their name, or by the start of it, are not made. */
export function shred(rows: readonly Fields[], isWanted: (name: string) => boolean, budget: Budget): Shred[] {
  const shreds: Shred[] = [];

  function addFields(
    prefix: string,
    objects: readonly unknown[],
    keys: string[],
    levels: Shred['levels'],
    depth: number,
  ) {
    for (const key of keys) {
      const name = prefix + key;
      if (!isWanted(name)) {
        shreds.push({ name, levels, values: [] });
        continue;
      }
      budget.spend(8 * objects.length, 'the values');
      const fields = objects.map((each) => (each && Object.hasOwn(each, key) ? (each as Fields)[key] : null));
      add(name, fields, levels, depth + 1);
    }
  }

  function add(name: string, values: readonly unknown[], levels: Shred['levels'], depth: number): void {
    if (depth > MAX_DEPTH) throw invalid(`the column ${show(name)} is nested more than ${MAX_DEPTH} deep.`);
    const first = values.find((value) => !isMissing(value));
    if (Array.isArray(first) && values.every((value) => Array.isArray(value) || isMissing(value))) {
      const lists = values as (unknown[] | null)[];
      const items: unknown[] = [];
      for (const list of lists) for (let i = 0; list && i < list.length; i++) items.push(list[i]);
      add(name, items, [...levels, lists.map((list) => list?.length ?? NO_LIST)], depth + 1);
    } else if (isObject(first) && values.every((value) => isObject(value) || isMissing(value))) {
      const [keys, fieldCount] = keysOf(values);
      const isMap = keys.length > MAX_SPARSE_KEYS && fieldCount < (keys.length * values.length) / 10;
      if (isMap) shreds.push({ name, levels, values: undefined });
      else addFields(`${name}.`, values, keys, levels, depth);
    } else shreds.push({ name, levels, values });
  }

  addFields('', rows, keysOf(rows)[0], [], 0);
  return shreds;
}
