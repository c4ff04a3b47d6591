/** The element types, each a record that code asks. Nothing may take "not a float" to mean "an integer". */
import { oneOf } from './arguments.js';
import { wrongType } from './errors.js';

/** The element type of a tensor. */
export type DType = 'float32' | 'int32' | 'uint32' | 'uint8' | 'bool';

/** A tensor's values on the host. `uint8` and `bool` are both a `Uint8Array`. */
export type TypedArray = Float32Array | Int32Array | Uint32Array | Uint8Array;

/** What the bits of an element mean. A table by kind must have a row for each. */
export type DTypeKind = 'float' | 'signed' | 'unsigned' | 'bool';

interface DTypeInfo {
  readonly kind: DTypeKind;
  /** The bytes of one lane. */
  readonly width: number;
  /** The numbers in one element, as a complex number has two. */
  readonly lanes: number;
  readonly lowest: number;
  readonly highest: number;
  readonly array: {
    new (length: number): TypedArray;
    new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): TypedArray;
  };
}

/** The record of each dtype. */
export const dtypes: Readonly<Record<DType, DTypeInfo>> = {
  float32: { kind: 'float', width: 4, lanes: 1, lowest: -Infinity, highest: Infinity, array: Float32Array },
  int32: { kind: 'signed', width: 4, lanes: 1, lowest: -0x80000000, highest: 0x7fffffff, array: Int32Array },
  uint32: { kind: 'unsigned', width: 4, lanes: 1, lowest: 0, highest: 0xffffffff, array: Uint32Array },
  uint8: { kind: 'unsigned', width: 1, lanes: 1, lowest: 0, highest: 255, array: Uint8Array },
  bool: { kind: 'bool', width: 1, lanes: 1, lowest: 0, highest: 1, array: Uint8Array },
};

/** The row of `table` for the kind of `dtype`. */
export const byKind = <T>(dtype: DType, table: Readonly<Record<DTypeKind, T>>): T =>
  table[dtypes[dtype].kind];

/** Whether `dtype` has fractions, NaN and the infinities. */
export const isFloat = (dtype: DType): boolean => dtypes[dtype].kind === 'float';

/** Whether `dtype` is an integer with a sign. */
export const isSigned = (dtype: DType): boolean => dtypes[dtype].kind === 'signed';

/** Whether `dtype` is an integer, with or without a sign. A bool is not. */
export const isInteger = (dtype: DType): boolean => isSigned(dtype) || dtypes[dtype].kind === 'unsigned';

/** Whether `dtype` holds only whole numbers: an integer or a bool. */
export const isIntegral = (dtype: DType): boolean => isInteger(dtype) || dtypes[dtype].kind === 'bool';

/** Returns `value` if it names a dtype. */
export const checkDType = (value: unknown): DType => oneOf('dtype', value, Object.keys(dtypes) as DType[]);

/** The bytes that `size` elements take. */
export const bytesOf = (dtype: DType, size = 1): number => dtypes[dtype].width * dtypes[dtype].lanes * size;

/** Whether several elements share a 32-bit word. */
export const isPacked = (dtype: DType): boolean => bytesOf(dtype) < 4;

/** A zeroed typed array. */
export const allocate = (dtype: DType, size: number): TypedArray =>
  new dtypes[dtype].array(size * dtypes[dtype].lanes);

/** Whether `dtype` can take `value`. A float takes any number, by rounding it. */
export function fits(value: number, dtype: DType): boolean {
  const { lowest, highest } = dtypes[dtype];
  return isFloat(dtype) || (Number.isInteger(value) && value >= lowest && value <= highest);
}

/** The dtype that arithmetic on `dtype` gives: bytes widen, so that pixels never wrap. */
export const widen = (dtype: DType): DType => (isIntegral(dtype) && isPacked(dtype) ? 'int32' : dtype);

/** Whether the range of `a` includes that of `b`. */
const spans = (a: DType, b: DType): boolean =>
  dtypes[a].lowest <= dtypes[b].lowest && dtypes[a].highest >= dtypes[b].highest;

/** The dtype in which values of `a` and `b` meet. */
export function promote(a: DType, b: DType): DType {
  if (spans(a, b)) return a;
  if (spans(b, a)) return b;
  throw wrongType(
    `no dtype holds both ${a} and ${b}. Cast one operand first, for example with x.cast('int32').`,
  );
}
