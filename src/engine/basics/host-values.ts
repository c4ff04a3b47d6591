/** Between users' numbers, nested arrays and typed arrays, and the flat typed arrays that tensors hold. */
import { allocate, type DType, dtypes, fits, isFloat, type TypedArray } from './dtype.js';
import { invalid, outOfRange, show, wrongType } from './errors.js';
import { coordinatesOf } from './layout.js';
import { MAX_RANK, type Shape, sizeOf } from './shape.js';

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

/** Values on the host: a number, a boolean, a typed array, or nested arrays of these. */
export type HostValues = number | boolean | NumericArray | readonly HostValues[];

/** A tensor's values as nested arrays; a plain number at rank 0. */
export type NestedArray = number | NestedArray[];

/** Host values in row-major order, not yet rounded to a dtype. `values` may be the user's own array. */
export interface FlatValues {
  readonly shape: Shape;
  readonly values: ArrayLike<number>;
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
    const values = tagOf(input).startsWith('Big') ? Float64Array.from(input as BigInt64Array, Number) : input;
    return { shape: [input.length], values: values as ArrayLike<number>, dtype: impliedDType(input) };
  }
  const shape: number[] = [];
  for (let level = input; isList(level); level = level[0]) {
    if (shape.push(level.length) > MAX_RANK)
      throw invalid(`the values are nested more than ${MAX_RANK} deep.`);
  }
  const values = new Float64Array(sizeOf(shape));
  const kinds = new Set<DType | undefined>();
  const path: number[] = [];
  let filled = 0;
  const visit = (level: unknown): void => {
    if (path.length === shape.length) {
      if (typeof level !== 'number' && typeof level !== 'boolean') throw notAValue(level, path);
      kinds.add(typeof level === 'boolean' ? 'bool' : undefined);
      values[filled++] = Number(level);
    } else if (!isList(level) || level.length !== shape[path.length]) {
      const found = isList(level) ? `has length ${level.length}` : `is ${show(level)}`;
      const expected = `the first has length ${shape[path.length]}`;
      throw invalid(`the rows differ in length: the entry at ${show(path)} ${found}, but ${expected}.`);
    } else if (path.length === shape.length - 1 && (isTyped(level) || allNumbers(level))) {
      kinds.add(isTyped(level) ? impliedDType(level) : undefined);
      values.set(isTyped(level) ? flattenValues(level).values : (level as number[]), filled);
      filled += level.length;
    } else {
      const depth = path.length;
      for (path[depth] = 0; path[depth] < level.length; path[depth]++) visit(level[path[depth]]);
      path.pop();
    }
  };
  visit(input);
  return { shape, values, dtype: kinds.size === 1 ? [...kinds][0] : undefined };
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
export function firstMisfit({ values, dtype: own }: FlatValues, dtype: DType): number {
  const sameArray = own === dtype && values instanceof dtypes[dtype].array;
  if (isFloat(dtype) || sameArray) return -1;
  for (let i = 0; i < values.length; i++) if (!fits(values[i], dtype)) return i;
  return -1;
}

/** ` at [i, j]` for a flat position, or nothing in a scalar. */
export function showPosition(position: number, shape: Shape): string {
  return shape.length ? ` at ${show(coordinatesOf(position, shape))}` : '';
}

/** A copy of the values in `dtype`, by default in a new array. Any number is a bool; a value that an integer dtype cannot take is an error. */
export function toTypedArray(
  flat: FlatValues,
  dtype: DType,
  array = allocate(dtype, flat.values.length),
): TypedArray {
  const { values, shape } = flat;
  if (dtype === 'bool') {
    for (let i = 0; i < values.length; i++) array[i] = values[i] === 0 ? 0 : 1;
    return array;
  }
  const misfit = firstMisfit(flat, dtype);
  if (misfit >= 0) {
    const { lowest, highest } = dtypes[dtype];
    throw outOfRange(
      `the value ${values[misfit]}${showPosition(misfit, shape)} does not fit ${dtype}, ` +
        `which holds whole numbers from ${lowest} to ${highest}.`,
    );
  }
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
