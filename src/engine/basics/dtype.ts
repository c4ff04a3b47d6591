/** The element types, each a record that code asks. Nothing may take "not a float" to mean "an integer". */
import { oneOf } from './arguments.js';
import { wrongType } from './errors.js';

/** The element type of a tensor. */
export type DType =
  'float32' | 'int32' | 'uint32' | 'uint8' | 'bool' | 'float16' | 'float64' | 'int64' | 'complex64';

/** A tensor's values on the host, in the five dtypes that need not be asked for. `uint8` and `bool` are both a `Uint8Array`. */
export type TypedArray = Float32Array | Int32Array | Uint32Array | Uint8Array;

/** The array that `data` gives for each dtype. A complex number is two entries. */
export interface ArrayOf {
  float32: Float32Array;
  int32: Int32Array;
  uint32: Uint32Array;
  uint8: Uint8Array;
  bool: Uint8Array;
  float16: Float32Array;
  float64: Float64Array;
  int64: BigInt64Array;
  complex64: Float32Array;
}

/** What the bits of an element mean. */
type DTypeKind = 'float' | 'signed' | 'unsigned' | 'bool' | 'complex';

interface DTypeInfo {
  readonly kind: DTypeKind;
  /** For an extended dtype: that of the words in which it is stored and moved. */
  readonly word?: DType;
  /** The bytes of one lane. */
  readonly width: number;
  /** The words in one element. */
  readonly lanes: number;
  readonly lowest: number;
  /** For int64 it is rounded up, and stands for the highest value wherever a constant is made. */
  readonly highest: number;
  /** The array of its lanes. */
  readonly array: {
    new (length: number): TypedArray;
    new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): TypedArray;
  };
}

/** The word of a float16. No tensor has this dtype. */
const UINT16 = 'uint16' as DType;

const floats = { kind: 'float', width: 4, lanes: 1, lowest: -Infinity, highest: Infinity } as const;
const unsigned = (width: number, array: unknown): DTypeInfo => ({
  kind: 'unsigned',
  width,
  lanes: 1,
  lowest: 0,
  highest: 256 ** width - 1,
  array: array as DTypeInfo['array'],
});
const twoWords = { word: 'uint32', width: 4, lanes: 2, array: Uint32Array } as const;

/** The record of each dtype. */
export const dtypes: Readonly<Record<DType, DTypeInfo>> = {
  float32: { ...floats, array: Float32Array },
  int32: { kind: 'signed', width: 4, lanes: 1, lowest: -0x80000000, highest: 0x7fffffff, array: Int32Array },
  uint32: unsigned(4, Uint32Array),
  uint8: unsigned(1, Uint8Array),
  bool: { ...unsigned(1, Uint8Array), kind: 'bool', highest: 1 },
  float16: { ...floats, word: UINT16, width: 2, array: Uint16Array as never },
  float64: { ...floats, ...twoWords },
  int64: { kind: 'signed', lowest: -(2 ** 63), highest: 2 ** 63, ...twoWords },
  complex64: { ...floats, kind: 'complex', word: 'float32', lanes: 2, array: Float32Array },
  [UINT16]: unsigned(2, Uint16Array),
};

/** The row of `table` for the kind of `dtype`, which is not complex: kernels see only its parts. */
export const byKind = <T>(dtype: DType, table: Readonly<Record<Exclude<DTypeKind, 'complex'>, T>>): T =>
  table[dtypes[dtype].kind as keyof typeof table];

/** Whether `dtype` is one that WGSL lacks, and that is built from words of another. */
export const isExtended = (dtype: DType): boolean => dtypes[dtype].word !== undefined;

/** Whether `dtype` has a real and an imaginary part. */
export const isComplex = (dtype: DType): boolean => dtypes[dtype].kind === 'complex';

/** Whether `dtype` is a float or complex. */
export const isInexact = (dtype: DType): boolean => isFloat(dtype) || isComplex(dtype);

/** Whether `dtype` is real, and has fractions, NaN and the infinities. */
export const isFloat = (dtype: DType): boolean => dtypes[dtype].kind === 'float';

/** Whether `dtype` is an integer with a sign. */
export const isSigned = (dtype: DType): boolean => dtypes[dtype].kind === 'signed';

/** Whether `dtype` is an integer, with or without a sign. A bool is not. */
export const isInteger = (dtype: DType): boolean => isSigned(dtype) || dtypes[dtype].kind === 'unsigned';

/** Whether `dtype` holds only whole numbers: an integer or a bool. */
export const isIntegral = (dtype: DType): boolean => isInteger(dtype) || dtypes[dtype].kind === 'bool';

/** The dtypes that a tensor can have. */
export const DTYPE_NAMES = Object.keys(dtypes).filter((name) => name !== UINT16) as readonly DType[];

/** Returns `value` if it names a dtype. */
export const checkDType = (value: unknown): DType => oneOf('dtype', value, DTYPE_NAMES);

/** The bytes that `size` elements take. */
export const bytesOf = (dtype: DType, size = 1): number => dtypes[dtype].width * dtypes[dtype].lanes * size;

/** Whether several elements share a 32-bit word. */
export const isPacked = (dtype: DType): boolean => bytesOf(dtype) < 4;

/** A zeroed array of the words of `size` elements. */
export const allocate = (dtype: DType, size: number): TypedArray =>
  new dtypes[dtype].array(size * dtypes[dtype].lanes);

/** Whether `dtype` can take `value`. A float takes any number, by rounding it. */
export function fits(value: number, dtype: DType): boolean {
  const { lowest, highest } = dtypes[dtype];
  return isInexact(dtype) || (Number.isInteger(value) && value >= lowest && value < highest + 1);
}

/** The dtype that arithmetic on `dtype` gives: bytes widen, so that pixels never wrap. */
export const widen = (dtype: DType): DType => (isIntegral(dtype) && isPacked(dtype) ? 'int32' : dtype);

/** Whether the range of `a` includes that of `b`. */
const spans = (a: DType, b: DType): boolean =>
  dtypes[a].lowest <= dtypes[b].lowest && dtypes[a].highest >= dtypes[b].highest;

/** The dtype of fractions of `dtype`: itself if it has any, and else float32. */
export const inexactFor = (dtype: DType): DType => (isInexact(dtype) ? dtype : 'float32');

const PRECEDENCE: readonly DType[] = ['complex64', 'float64', 'float32', 'float16'];

/** The dtype in which values of `a` and `b` meet: NumPy's, but any integer leaves float32 and complex64 as they are. */
export function promote(a: DType, b: DType): DType {
  const inexact = PRECEDENCE.find((dtype) => dtype === a || dtype === b);
  if (inexact === 'float16') return isPacked(a) && isPacked(b) ? inexact : 'float64';
  if (inexact && (inexact === 'float64' || (a !== 'float64' && b !== 'float64'))) return inexact;
  if (!inexact && spans(a, b)) return a;
  if (!inexact && spans(b, a)) return b;
  throw wrongType(
    `no dtype holds both ${a} and ${b}. Cast one operand first, for example with x.cast('${inexact ? 'float32' : 'int32'}').`,
  );
}
