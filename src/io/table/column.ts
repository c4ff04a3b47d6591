/** A table's columns as they are held on the host, and the checks that keep their whole numbers exact. */
import { allocate, type DType, dtypes, isFloat, type TypedArray } from '../../engine/basics/dtype.js';
import { outOfRange, show } from '../../engine/basics/errors.js';
import { firstMisfit } from '../../engine/basics/host-values.js';

/** What a column holds. Those of a dtype come out as tensors, and the others as arrays. */
export type ColumnType = DType | 'text' | 'date';

/** Numbers or booleans. */
export interface NumberColumn {
  readonly type: DType;
  readonly values: TypedArray;
}

/** Strings, with null for a missing one. */
export interface TextColumn {
  readonly type: 'text';
  readonly values: readonly (string | null)[];
  /** Why it is not a column of numbers, with the place and the option that would make it one. */
  readonly reason?: string;
  /** Whether a user would take it for one, and so miss it in a tensor of all the numbers. */
  readonly looksNumeric?: boolean;
}

/** Milliseconds since 1970, with NaN for a missing date. */
export interface DateColumn {
  readonly type: 'date';
  readonly values: Float64Array;
}

/** The values of one column. */
export type Column = NumberColumn | TextColumn | DateColumn;

/** Names a value by its row, as in "line 3, column 'age': '4.5'". */
export type Locate = (row: number) => string;

/** The option that gives a column a type, as a user would write it. */
export const typesOption = (name: string, type: ColumnType): string => `types: {${show(name)}: '${type}'}`;

/** Whether float32 would change the whole number `value`. Past 2⁵³, reading it may have done so already. */
export const losesDigits = (value: number): boolean =>
  Math.abs(value) > Number.MAX_SAFE_INTEGER || Math.abs(Math.fround(value) - value) > 0;

const misfitRow = (values: Float64Array, dtype: DType): number =>
  firstMisfit({ shape: [values.length], values, dtype: undefined }, dtype);

/** The first of `choices` that holds all of `values`, which are whole or NaN, exactly. */
export const exactDType = (values: Float64Array, choices: readonly DType[]): DType | undefined =>
  choices.find((dtype) => (isFloat(dtype) ? !values.some(losesDigits) : misfitRow(values, dtype) < 0));

/** A column of `dtype`. float32 rounds; a value that another dtype cannot take is an error. */
export function numberColumn(
  name: string,
  numbers: Float64Array,
  dtype: DType,
  locate: Locate,
): NumberColumn {
  const misfit = misfitRow(numbers, dtype);
  if (misfit >= 0) {
    const { lowest, highest } = dtypes[dtype];
    throw outOfRange(
      `${locate(misfit)} does not fit ${dtype}, which holds whole numbers from ${lowest} to ${highest} and no ` +
        `missing value. Pass ${typesOption(name, 'float32')}, or 'text'.`,
    );
  }
  const values = allocate(dtype, numbers.length);
  values.set(numbers);
  return { type: dtype, values };
}

/** Says that the whole number at `place` has more digits than its column can keep. */
export const tooManyDigits = (name: string, place: string): string =>
  `${place} is a whole number that float32 would change. ` +
  `Pass ${typesOption(name, 'float32')} to round the column, or 'text' to keep its digits.`;

/** A copy of some rows of `column`. */
export const sliceColumn = (column: Column, start: number, end: number): Column =>
  ({ ...column, values: column.values.slice(start, end) }) as Column;
