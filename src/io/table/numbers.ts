/** Gives a column of numbers its type, so that no whole number changes unasked and no large one loses its digits. */

import { allocate, type DType, isComplex, isFloat } from '../../engine/basics/dtype.js';
import { outOfRange } from '../../engine/basics/errors.js';
import { firstMisfit, showRange } from '../../engine/basics/host-values.js';
import { decode, encode } from '../../engine/basics/words.js';
import { type FlatColumn, type Locate, type NumberColumn, typesOption } from './column.js';

/** How numbers are held: whole ones in a dtype or as text for their `'digits'`, and `'fractions'` in float32. */
export type NumberType = DType | 'digits' | 'fractions';

/** Up to here float32 holds every whole number. */
export const MAX_FLOAT32_WHOLE = 2 ** 24;

/** Numbers on their way to a column. */
export interface Numbers {
  readonly name: string;
  /** NaN where one is missing. */
  readonly values: Float64Array;
  /** Set if it is known that none is beyond 2²⁴, which saves a look at each. */
  readonly areSmall?: boolean;
  readonly locate: Locate;
  /** The numbers as the file spells them. */
  readonly spell: () => (string | null)[];
  /** A number beyond 2⁵³ with all its digits, if it is whole and they are known. */
  readonly whole: (row: number) => bigint | undefined;
}

/** Whether float32 would change the whole number `value`. Past 2⁵³, reading it may have done so already. */
export const losesDigits = (value: number): boolean =>
  Math.abs(value) > Number.MAX_SAFE_INTEGER || Math.abs(Math.fround(value) - value) > 0;

const misfitRow = (values: Float64Array, dtype: DType): number =>
  firstMisfit({ shape: [values.length], values, dtype: undefined }, dtype);

/** The type of whole numbers and NaN: the `earlier` one of a stream if it holds them, or the first of `choices` that does. */
export function wholeType(values: Float64Array, choices: readonly DType[], earlier?: NumberType): NumberType {
  if (earlier === 'digits' || earlier === 'fractions') return earlier;
  const holds = (dtype: DType): boolean =>
    isFloat(dtype) ? !values.some(losesDigits) : misfitRow(values, dtype) < 0;
  return (earlier ? [earlier, ...choices] : choices).find(holds) ?? 'digits';
}

function misfitError({ name, locate }: Numbers, row: number, dtype: DType): Error {
  return outOfRange(
    `${locate(row)} does not fit ${showRange(dtype)} and no ` +
      `missing value. Pass ${typesOption(name, dtype === 'int64' ? 'float64' : 'float32')}, or 'text'.`,
  );
}

function int64Column(numbers: Numbers): NumberColumn {
  const wholes = BigInt64Array.from(numbers.values as Iterable<number>, (value, row) => {
    const whole = Number.isSafeInteger(value) ? BigInt(value) : numbers.whole(row);
    if (whole === undefined || whole !== BigInt.asIntN(64, whole)) throw misfitError(numbers, row, 'int64');
    return whole;
  });
  return { type: 'int64', values: numbers.values.slice(), wholes };
}

/** A column of `dtype`. A float rounds; a value that another dtype cannot take is an error. */
export function castColumn(given: Numbers, dtype: DType): NumberColumn {
  const { values: numbers } = given;
  if (dtype === 'int64') return int64Column(given);
  if (dtype === 'float64') return { type: dtype, values: numbers.slice() };
  if (dtype === 'float16')
    return { type: dtype, values: decode(encode(numbers, dtype), dtype) as Float32Array };
  if (isComplex(dtype)) return { type: dtype, values: new Float32Array(numbers) };
  const misfit = misfitRow(numbers, dtype);
  if (misfit >= 0) throw misfitError(given, misfit, dtype);
  const values = allocate(dtype, numbers.length);
  values.set(numbers);
  return { type: dtype, values };
}

/** The first row with a number in the range of amounts, ids and times that float32 would change, or -1. */
function firstRounded(values: Float64Array): number {
  for (let row = 0; row < values.length; row++) {
    const size = Math.abs(values[row]);
    if (size > MAX_FLOAT32_WHOLE && size <= Number.MAX_SAFE_INTEGER && Math.fround(size) !== size) return row;
  }
  return -1;
}

function roundingNote({ name, values, locate }: Numbers, row: number, type: NumberType): string {
  const gap = 2 ** (Math.floor(Math.log2(Math.abs(values[row]))) - 23);
  const effect =
    type === 'fractions'
      ? 'column() and toTensor() round the column, and the preprocessors get all its digits'
      : `A float32 toTensor() rounds the column; column(), as ${type === 'digits' ? 'text' : type}, and the preprocessors get all its digits`;
  return (
    `${locate(row)} is ${Math.fround(values[row])} in float32, which merges numbers of this size that are less than ` +
    `${gap} apart. ${effect}. Pass ${typesOption(name, 'float32')} to round it for all, '${type === 'fractions' ? 'float64' : 'int64'}' to keep it, or 'text'.`
  );
}

/** The column of a type that the reader chose, and which holds the numbers. */
export function inferredColumn(numbers: Numbers, type: NumberType): FlatColumn {
  const { name, values, locate, spell } = numbers;
  const row = numbers.areSmall ? -1 : firstRounded(values);
  const note = row < 0 ? undefined : roundingNote(numbers, row, type);
  if (type === 'fractions')
    return { ...castColumn(numbers, 'float32'), note, exact: note ? values : undefined };
  if (type !== 'digits') return { ...castColumn(numbers, type), note };
  const huge = values.findIndex((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER);
  if (huge < 0) return { type: 'text', values: spell(), exact: values, note };
  const reason =
    `${locate(huge)} is a whole number beyond 2⁵³, as an id is and no amount. ` +
    `Pass ${typesOption(name, 'float32')} to round the column, or 'int64' or 'text' to keep its digits.`;
  return { type: 'text', values: spell(), reason, looksNumeric: true };
}
