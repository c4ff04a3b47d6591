/** Between users' numbers, nested arrays and typed arrays, and the flat typed arrays that tensors hold. */
import { allocate, type DType, dtypes, fits, isExtended, isInexact, type TypedArray } from './dtype.js';
import { invalid, outOfRange, show, wrongType } from './errors.js';
import { coordinatesOf } from './layout.js';
import { MAX_RANK, type Shape, sizeOf } from './shape.js';
import { decode, encode } from './words.js';

/** Any typed array that a tensor can be made from. */
export type NumericArray =
  | TypedArray
  | Float64Array
  | Int8Array
  | Int16Array
  | Uint16Array
  | Uint8ClampedArray
  | BigInt64Array
  | BigUint64Array;

/** Values on the host: a number, a bigint, a boolean, a typed array, or nested arrays of these. */
export type HostValues = number | bigint | boolean | NumericArray | readonly HostValues[];

/** A tensor's values as nested arrays; a plain number at rank 0. */
export type NestedArray = number | NestedArray[];

/** Host values in row-major order, not yet rounded to a dtype. `values` may be the user's own array. */
export interface FlatValues {
  readonly shape: Shape;
  readonly values: ArrayLike<number>;
  /** Those of the values that were given as bigints. */
  readonly exact?: ArrayLike<bigint | undefined>;
  /** The dtype that the input itself implies. Plain numbers imply none, and may adopt another operand's. */
  readonly dtype: DType | undefined;
}

const impliedDTypes: Readonly<Record<string, DType>> = {
  Int8Array: 'int32',
  Int16Array: 'int32',
  Uint16Array: 'int32',
  Int32Array: 'int32',
  BigInt64Array: 'int32',
  BigUint64Array: 'int32',
  Uint32Array: 'uint32',
  Uint8Array: 'uint8',
  Uint8ClampedArray: 'uint8',
};

// The tag, unlike instanceof, also knows arrays from another frame or worker context.
const tagOf = (array: NumericArray): string => array[Symbol.toStringTag];
const isTyped = (value: unknown): value is NumericArray => ArrayBuffer.isView(value) && 'length' in value;
const impliedDType = (array: NumericArray): DType => impliedDTypes[tagOf(array)] ?? 'float32';

/** Whether `value` is a JavaScript array or a typed array. */
export const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || isTyped(value);

/** Reads the shape of `input` and lays its values out flat. */
export function flattenValues(input: unknown): FlatValues {
  if (typeof input === 'number') return { shape: [], values: [input], dtype: undefined };
  if (isTyped(input)) {
    const [shape, dtype] = [[input.length], impliedDType(input)];
    if (!tagOf(input).startsWith('Big')) return { shape, values: input as ArrayLike<number>, dtype };
    const exact = input as BigInt64Array;
    let values: Float64Array | undefined;
    // An int64 tensor needs no numbers, and they are slow to make.
    return {
      shape,
      dtype,
      exact,
      get values() {
        values ??= Float64Array.from(exact, Number);
        return values;
      },
    };
  }
  const shape: number[] = [];
  for (let level = input; isList(level); level = level[0]) {
    if (shape.push(level.length) > MAX_RANK)
      throw invalid(`the values are nested more than ${MAX_RANK} deep.`);
  }
  const values = new Float64Array(sizeOf(shape));
  const kinds = new Set<DType | undefined>();
  const exact: bigint[] = [];
  const path: number[] = [];
  let filled = 0;
  const visit = (level: unknown): void => {
    if (path.length === shape.length) {
      if (typeof level === 'bigint') exact[filled] = level;
      else if (typeof level !== 'number' && typeof level !== 'boolean') throw notAValue(level, path);
      kinds.add(typeof level === 'boolean' ? 'bool' : typeof level === 'bigint' ? 'int64' : undefined);
      values[filled++] = Number(level);
    } else if (!isList(level) || level.length !== shape[path.length]) {
      const found = isList(level) ? `has length ${level.length}` : `is ${show(level)}`;
      const expected = `the first has length ${shape[path.length]}`;
      throw invalid(`the rows differ in length: the entry at ${show(path)} ${found}, but ${expected}.`);
    } else if (path.length === shape.length - 1 && (isTyped(level) || allNumbers(level))) {
      kinds.add(isTyped(level) ? impliedDType(level) : undefined);
      const row = isTyped(level) ? flattenValues(level) : undefined;
      values.set(row?.values ?? (level as number[]), filled);
      for (let i = 0; i < (row?.exact?.length ?? 0); i++) exact[filled + i] = row?.exact?.[i] as bigint;
      filled += level.length;
    } else {
      const depth = path.length;
      for (path[depth] = 0; path[depth] < level.length; path[depth]++) visit(level[path[depth]]);
      path.pop();
    }
  };
  visit(input);
  // One bigint makes them all int64.
  return {
    shape,
    values,
    exact,
    dtype: kinds.has('int64') ? 'int64' : kinds.size === 1 ? [...kinds][0] : undefined,
  };
}

function allNumbers(list: ArrayLike<unknown>): boolean {
  for (let i = 0; i < list.length; i++) if (typeof list[i] !== 'number') return false;
  return true;
}

function notAValue(value: unknown, path: readonly number[]): Error {
  if (typeof (value as PromiseLike<unknown> | null)?.then === 'function') {
    return wrongType('got a promise where a tensor belongs. Did you forget to await it?');
  }
  if (path.length === 0 && typeof value === 'object' && value && ('toDense' in value || 'isel' in value)) {
    return wrongType(
      `expected a dense tensor, got ${show(value)}. Use its own methods, or ${'isel' in value ? 'x.tensor' : 'x.toDense()'}.`,
    );
  }
  if (path.length === 0) {
    return wrongType(
      `expected a tensor, a number, a boolean, an array or a typed array, got ${show(value)}.`,
    );
  }
  if (isList(value))
    return invalid(`the entry at ${show(path)} is an array, but the first is a single value.`);
  const hint = typeof value === 'object' && value && 'shape' in value ? ' To join tensors, use stack.' : '';
  return wrongType(`the entry at ${show(path)} must be a number or a boolean, got ${show(value)}.${hint}`);
}

/** The position of the first value that `dtype` cannot take, or -1. */
export function firstMisfit(flat: FlatValues, dtype: DType): number {
  if (isInexact(dtype) || isArrayOf(flat, dtype)) return -1;
  const { values, exact } = flat;
  for (let i = 0; i < values.length; i++) {
    const whole = dtype === 'int64' ? exact?.[i] : undefined;
    if (whole === undefined ? !fits(values[i], dtype) : whole !== BigInt.asIntN(64, whole)) return i;
  }
  return -1;
}

const isArrayOf = (flat: FlatValues, dtype: DType): boolean =>
  dtype === 'int64'
    ? flat.exact instanceof BigInt64Array
    : flat.dtype === dtype && flat.values instanceof dtypes[dtype].array;

/** Whole numbers from the lowest to the highest of the integer `dtype`, where that of int64 is rounded up, as host values of it. */
export function wholeNumbers(values: Float64Array, shape: Shape, dtype: DType): FlatValues {
  const exact: bigint[] = [];
  if (dtype === 'int64')
    for (const [i, value] of values.entries()) if (value === 2 ** 63) exact[i] = BigInt(value) - 1n;
  return { shape, values, dtype, exact };
}

/** ` at [i, j]` for a flat position, or nothing in a scalar. */
export function showPosition(position: number, shape: Shape): string {
  return shape.length ? ` at ${show(coordinatesOf(position, shape))}` : '';
}

/** An integer dtype and what it holds, for an error. */
export function showRange(dtype: DType): string {
  const { lowest, highest } = dtype === 'int64' ? { lowest: '-2⁶³', highest: '2⁶³ - 1' } : dtypes[dtype];
  return `${dtype}, which holds whole numbers from ${lowest} to ${highest}`;
}

/** A copy of the values as words of `dtype`, by default in a new array. Any number is a bool; a value that an integer dtype cannot take is an error. */
export function toTypedArray(
  flat: FlatValues,
  dtype: DType,
  array = allocate(dtype, sizeOf(flat.shape)),
): TypedArray {
  const { exact, shape } = flat;
  if (dtype === 'int64' && exact instanceof BigInt64Array) {
    (decode(array, dtype) as BigInt64Array).set(exact);
    return array;
  }
  const { values } = flat;
  if (dtype === 'bool') {
    for (let i = 0; i < values.length; i++) array[i] = values[i] === 0 ? 0 : 1;
    return array;
  }
  const misfit = firstMisfit(flat, dtype);
  if (misfit >= 0) {
    throw outOfRange(
      `the value ${exact?.[misfit] ?? values[misfit]}${showPosition(misfit, shape)} does not fit ${showRange(dtype)}.`,
    );
  }
  if (isExtended(dtype)) return encode(values, dtype, array, exact);
  array.set(values);
  return array;
}

/** Flat values as nested arrays of `shape`. */
export function nestValues(values: ArrayLike<number>, shape: Shape): NestedArray {
  let next = 0;
  const build = (axis: number): NestedArray => {
    if (axis === shape.length) return values[next++];
    const level = new Array<NestedArray>(shape[axis]);
    for (let i = 0; i < level.length; i++) level[i] = build(axis + 1);
    return level;
  };
  return build(0);
}
