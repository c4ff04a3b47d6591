import { oneOf } from './arguments.js';
import { wrongType } from './errors.js';

/** The element type of a tensor. */
export type DType = 'float32' | 'int32' | 'uint32' | 'uint8' | 'bool';

/** A tensor's values on the host. `uint8` and `bool` are both a `Uint8Array`. */
export type TypedArray = Float32Array | Int32Array | Uint32Array | Uint8Array;

interface DTypeInfo {
  readonly array: {
    new (length: number): TypedArray;
    new (buffer: ArrayBuffer, byteOffset?: number, length?: number): TypedArray;
    readonly BYTES_PER_ELEMENT: number;
  };
  readonly lowest: number;
  readonly highest: number;
}

/** Each dtype's typed array and range. */
export const dtypes: Readonly<Record<DType, DTypeInfo>> = {
  float32: { array: Float32Array, lowest: -Infinity, highest: Infinity },
  int32: { array: Int32Array, lowest: -(2 ** 31), highest: 2 ** 31 - 1 },
  uint32: { array: Uint32Array, lowest: 0, highest: 2 ** 32 - 1 },
  uint8: { array: Uint8Array, lowest: 0, highest: 255 },
  bool: { array: Uint8Array, lowest: 0, highest: 1 },
};

const names = Object.keys(dtypes) as DType[];

/** Returns `value` if it names a dtype. */
export const checkDType = (value: unknown): DType => oneOf('dtype', value, names);

/** The bytes that `size` elements take. */
export const bytesOf = (dtype: DType, size = 1): number => dtypes[dtype].array.BYTES_PER_ELEMENT * size;

/** A zeroed typed array. */
export const allocate = (dtype: DType, size: number): TypedArray => new dtypes[dtype].array(size);

/** Whether `dtype` can take `value`. float32 takes any number, by rounding it. */
export function fits(value: number, dtype: DType): boolean {
  const { lowest, highest } = dtypes[dtype];
  return dtype === 'float32' || (Number.isInteger(value) && value >= lowest && value <= highest);
}

/** The dtype that arithmetic on `dtype` gives: bytes widen, so that pixels never wrap. */
export const widen = (dtype: DType): DType => (bytesOf(dtype) === 1 ? 'int32' : dtype);

/** The dtype in which values of `a` and `b` meet. */
export function promote(a: DType, b: DType): DType {
  if (a === b) return a;
  if (a === 'float32' || b === 'float32') return 'float32';
  if (a === 'bool' || (a === 'uint8' && b !== 'bool')) return b;
  if (bytesOf(b) === 1) return a;
  throw wrongType(
    `no dtype holds both ${a} and ${b}. Cast one operand first, for example with x.cast('int32').`,
  );
}
