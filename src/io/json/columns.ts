/** Gives the values of a JSON column their type. */

import { invalid, show } from '../../engine/basics/errors.js';
import type { Budget } from '../bytes/budget.js';
import { wholeOfText } from '../bytes/digits.js';
import { dateParser, parseDate } from '../csv/dates.js';
import { isMissingMark, spellingOf } from '../csv/numbers.js';
import { ColumnBuilder, checkDeclared, type Kind } from '../table/builder.js';
import { type Column, type ColumnType, typesOption, withNote } from '../table/column.js';
import { NO_LIST } from '../table/lists.js';
import { numberTypeOf, type Settled } from '../table/settled.js';
import { isMissing, type Shred } from './shred.js';

interface Typed {
  readonly kind: Kind;
  readonly values: ArrayLike<unknown>;
  /** A value that is of another type than the first, if there is one. */
  readonly stray?: unknown;
}

/** Whether strings are numbers or dates is judged from so many. */
const SURVEY_ROWS = 1000;

const isNumeric = (value: unknown): boolean => typeof value === 'number' || typeof value === 'bigint';

const spell = (value: unknown): unknown =>
  typeof value === 'object' && value !== null
    ? JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item))
    : isMissing(value)
      ? null
      : String(value);

/** Each value by `convert`, or if that gives nothing for one, its place. */
function converted(
  values: readonly unknown[],
  convert: (value: unknown) => number | undefined,
): Float64Array | number {
  const numbers = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const number = values[i] == null ? Number.NaN : convert(values[i]);
    if (number === undefined) return i;
    numbers[i] = number;
  }
  return numbers;
}

/** With `numbers`, those are milliseconds since 1970, as pandas writes dates. */
function toDates(
  values: readonly unknown[],
  dayFirst: boolean | undefined,
  numbers = false,
): Float64Array | number {
  const inOrder = (order: boolean | undefined): Float64Array | number => {
    const parse = dateParser(order, dayFirst ?? true);
    return converted(values, (value) => {
      if (typeof value === 'string') return parse(value);
      return numbers && typeof value === 'number' ? value : undefined;
    });
  };
  const plain = inOrder(dayFirst);
  if (typeof plain !== 'number' || dayFirst !== undefined) return plain;
  const proved = [inOrder(true), inOrder(false)].filter((dates) => typeof dates !== 'number');
  return proved.length === 1 ? proved[0] : plain;
}

/** What to tell of strings that a user may take for numbers or dates. */
function noteOnText(name: string, values: ArrayLike<unknown>): string | undefined {
  const texts = Array.prototype.slice
    .call(values, 0, SURVEY_ROWS)
    .filter((text) => text && !isMissingMark(text));
  const start = `The column ${show(name)} has strings such as ${show(texts[0])}, which were kept as text. Pass`;
  if (texts.length === 0) return undefined;
  if (texts.every((text) => spellingOf(text, '.', false) && !/^0\d/.test(text)))
    return `${start} ${typesOption(name, 'float32')} to read them as numbers, or 'text'.`;
  const isOpen = texts.every(
    (text) => parseDate(text, true) !== undefined && parseDate(text, false) !== undefined,
  );
  if (isOpen && texts.some((text) => parseDate(text) === undefined))
    return `${start} dayFirst: true or false to read them as dates, or ${typesOption(name, 'text')}.`;
  return undefined;
}

function toNumber(value: unknown): number | undefined {
  if (typeof value !== 'string') return typeof value === 'object' ? undefined : Number(value);
  const spelling = isMissingMark(value.trim()) ? 'NaN' : spellingOf(value.trim(), '.', true);
  return spelling === undefined ? undefined : Number(spelling);
}

function declaredValues(
  name: string,
  values: readonly unknown[],
  declared: Exclude<ColumnType, 'list'>,
  dayFirst: boolean | undefined,
): Typed {
  if (declared === 'text') return { kind: 'text', values: values.map(spell) };
  const numbers = declared === 'date' ? toDates(values, dayFirst, true) : converted(values, toNumber);
  if (typeof numbers !== 'number' && declared === 'int64') {
    const exact = (value: unknown, i: number) =>
      typeof value === 'string'
        ? (wholeOfText(spellingOf(value.trim(), '.', true) ?? '', numbers[i]) ?? numbers[i])
        : value;
    return { kind: 'float64', values: values.map(exact) };
  }
  if (typeof numbers !== 'number') return { kind: declared === 'date' ? 'date' : 'float64', values: numbers };
  const expected =
    declared === 'date' ? 'a date such as 2024-01-31, or in the order of the option dayFirst' : 'a number';
  throw invalid(
    `the column ${show(name)} has ${show(values[numbers])}, which is not ${expected}. Pass ${typesOption(name, 'text')}.`,
  );
}

function inferredValues(
  values: readonly unknown[],
  isInList: boolean,
  { settled, dayFirst }: Context,
): Typed {
  const first = values.find((value) => !isMissing(value));
  const holding = settled?.holding;
  if (first === undefined)
    return {
      kind: holding === 'text' || holding === 'date' ? holding : 'float64',
      values: values.map(() => null),
    };
  const isLikeFirst = isNumeric(first) ? isNumeric : (value: unknown) => typeof value === typeof first;
  const stray =
    typeof first === 'object' ? first : values.find((value) => !isMissing(value) && !isLikeFirst(value));
  if (stray === undefined && typeof first === 'boolean') return { kind: 'bool', values };
  if (stray === undefined && isNumeric(first) && holding !== 'text') {
    // JSON has one kind of number. Whole ones in lists are tokens or labels; on their own they are as in a CSV.
    const isWhole = values.every(
      (value) => isMissing(value) || typeof value === 'bigint' || Number.isSafeInteger(value),
    );
    const isIntegers = isWhole && (isInList || values.some((value) => typeof value === 'bigint'));
    return { kind: isIntegers ? 'int32' : 'float64', values };
  }
  const texts = values.map(spell);
  const dates = stray === undefined && holding !== 'text' ? toDates(texts, dayFirst) : 0;
  const isDates = typeof dates !== 'number' && (holding === 'date' || !dates.every(Number.isNaN));
  return isDates ? { kind: 'date', values: dates } : { kind: 'text', values: texts, stray };
}

/** A column in which a batch has only nulls or empty lists gets the depth that it had in the earlier ones. */
function withDepth({ levels, values = [] }: Shred, depth: number): [Shred['levels'], readonly unknown[]] {
  if (levels.length >= depth || !values.every(isMissing)) return [levels, values];
  const inner = Array.from({ length: depth - levels.length - 1 }, () => []);
  return [[...levels, values.map(() => NO_LIST), ...inner], []];
}

/** What a column is made with, besides its values. */
interface Context {
  readonly declared: ColumnType | undefined;
  readonly settled: Settled | undefined;
  readonly dayFirst: boolean | undefined;
  readonly rowCount: number;
  readonly nameRow: (row: number) => string;
  readonly budget: Budget;
}

/** The column of a shred. Values of several types are kept as text, with a note. */
export function columnOf(shred: Shred, context: Context): Column {
  const { declared, settled, dayFirst, rowCount, nameRow, budget } = context;
  const { name } = shred;
  const [levels, given] = withDepth(shred, settled?.widths?.length ?? 0);
  const { kind, values, stray } =
    declared && declared !== 'list'
      ? declaredValues(name, given, declared, dayFirst)
      : inferredValues(given, levels.length > 0, context);
  const field = { name, kind, depth: levels.length, declared };
  if (values.length) checkDeclared(field);
  const builder = new ColumnBuilder(field, rowCount, budget);
  for (const [depth, lengths] of levels.entries())
    for (const length of lengths) builder.levels[depth].lengths.push(length);
  if (levels.length) builder.expect(values.length);
  builder.append(values);
  const column = builder.finish(nameRow, { widths: settled?.widths, holding: numberTypeOf(settled) });
  if (stray === undefined)
    return kind === 'text' && !declared ? withNote(column, noteOnText(name, values)) : column;
  const place = levels.length ? '' : `${nameRow(given.indexOf(stray))}, `;
  const reason = `${place}column ${show(name)}: ${show(stray)} is of another type than other values. Pass ${typesOption(name, 'text')}.`;
  const looksNumeric = 2 * given.filter(isNumeric).length >= given.filter((value) => value != null).length;
  if (column.type === 'text' && looksNumeric) return { ...column, reason, looksNumeric };
  return withNote(column, `A column is text: ${reason}`);
}
