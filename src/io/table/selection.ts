/** The options by which a user picks a file's columns and gives them types. */

import { oneOf } from '../../engine/basics/arguments.js';
import { DTYPE_NAMES } from '../../engine/basics/dtype.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import type { ReadOptions } from '../bytes/budget.js';
import { isRecord, pickNames, strings } from '../names.js';
import type { ColumnType } from './column.js';

/** What every reader of tables takes. */
export interface TableOptions extends ReadOptions {
  /** The columns to read, in this order; by default, all. A struct's name stands for its fields. The others are not decoded. */
  columns?: readonly string[];
  /** Types for some columns, in the place of those that the reader would choose. A list's type is that of its items. */
  types?: Readonly<Record<string, ColumnType>>;
}

/** The keys of `TableOptions`. */
export const tableOptionNames = ['columns', 'types', 'maxBytes'] as const;

/** A column to read. */
export interface Selected {
  readonly name: string;
  /** Its place among the file's columns. */
  readonly position: number;
  readonly declared: ColumnType | undefined;
}

/** `names` made distinct as pandas does it: a second `x` is `x.1`. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  return names.map((name) => {
    let count = repeats.get(name) ?? 0;
    while (count && taken.has(`${name}.${count}`)) count++;
    repeats.set(name, count + 1);
    return count ? `${name}.${count}` : name;
  });
}

/** The names that `name` stands for: itself, or if it is a struct's, those of its fields. */
function namesUnder(name: string, names: readonly string[], known: ReadonlySet<string>): string[] {
  const fields = known.has(name) ? [] : names.filter((each) => each.startsWith(`${name}.`));
  return fields.length ? fields : [name];
}

/** The type that the user gives each column, by its name. */
export function declaredTypes({ types = {} }: TableOptions): Map<string, ColumnType> {
  if (!isRecord(types)) throw wrongType(`types must be an object such as {zip: 'text'}, got ${show(types)}.`);
  const choices = [...DTYPE_NAMES, 'text', 'date', 'list'] as ColumnType[];
  return new Map(
    Object.entries(types).map(([name, type]) => [name, oneOf(`the type of ${show(name)}`, type, choices)]),
  );
}

/** The columns that the user wants of a file that has `names`. */
export function selectColumns(names: readonly string[], settings: TableOptions): Selected[] {
  const [types, known, { columns }] = [declaredTypes(settings), new Set(names), settings];
  pickNames('types', [...types.keys()], 'column', names);
  const wanted =
    columns === undefined
      ? columns
      : strings('columns', columns).flatMap((name) => namesUnder(name, names, known));
  return pickNames('columns', wanted, 'column', names).map((position) => {
    const name = names[position];
    return { name, position, declared: types.get(name) };
  });
}

/** Whether pandas gives this name to its index: in Parquet and Arrow, or when it reads a CSV that it wrote. */
export const isIndexName = (name: string): boolean => /^(__index_level_\d+__|Unnamed: 0(\.\d+)*)$/.test(name);
