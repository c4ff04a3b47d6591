/** The options by which a user picks a file's columns and gives them types. */
import { oneOf } from '../../engine/basics/arguments.js';
import { dtypes } from '../../engine/basics/dtype.js';
import { show, wrongType } from '../../engine/basics/errors.js';
import type { ReadOptions } from '../bytes/budget.js';
import { isRecord, pickNames } from '../names.js';
import type { ColumnType } from './column.js';

/** What every reader of tables takes. */
export interface TableOptions extends ReadOptions {
  /** The columns to read, in this order; by default, all. The others are not decoded. */
  columns?: readonly string[];
  /** Types for some columns, in the place of those that the reader would choose. `'float32'` allows rounding. */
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

/** The columns that the user wants of a file that has `names`. */
export function selectColumns(names: readonly string[], { columns, types = {} }: TableOptions): Selected[] {
  if (!isRecord(types)) throw wrongType(`types must be an object such as {zip: 'text'}, got ${show(types)}.`);
  pickNames('types', Object.keys(types), 'column', names);
  const choices = [...Object.keys(dtypes), 'text', 'date'] as ColumnType[];
  return pickNames('columns', columns, 'column', names).map((position) => {
    const name = names[position];
    const declared = Object.hasOwn(types, name)
      ? oneOf(`the type of ${show(name)}`, types[name], choices)
      : undefined;
    return { name, position, declared };
  });
}
