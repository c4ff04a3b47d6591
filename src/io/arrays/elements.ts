/** The element types that files store, and how each becomes a dtype. */

import {
  bytesOf,
  checkDType,
  type DType,
  dtypes,
  isComplex,
  type TypedArray,
} from '../../engine/basics/dtype.js';
import { outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import type { NumericArray } from '../../engine/basics/host-values.js';
import { flattenValues, toTypedArray } from '../../engine/basics/host-values.js';
import { MAX_RANK, type Shape, sizeOf } from '../../engine/basics/shape.js';
import { decode } from '../../engine/basics/words.js';
import { checkSize, MAX_SIZE } from '../../engine/graph/node.js';
import { viewOf } from '../bytes/binary.js';
import type { Budget, ReadOptions } from '../bytes/budget.js';
import { truncated } from '../errors.js';
import type { HostArray } from './host-array.js';

/** The dtype to load an array as. With `'stored'` it is the file's own where there is one, such as float64. */
export type LoadAs = DType | 'stored';

/** Options of the readers of arrays. */
export interface ReadArrayOptions extends ReadOptions {
  /** By default floats load as float32, integers as int32 and complex numbers as complex64. */
  dtype?: LoadAs;
}

/** Returns `value` if it says how to load an array, or is absent. */
export const checkLoadAs = (value: unknown): LoadAs | undefined =>
  value === undefined || value === 'stored' ? value : checkDType(value);

/** The numbers in stored bytes, which are little-endian and aligned. They may share the file's memory. */
type Numbers = (buffer: ArrayBufferLike, offset: number, count: number) => NumericArray;

/** A type that files store. */
export interface Element {
  /** The type's code in an npy file, after the byte order. */
  readonly npy: string | undefined;
  readonly safetensors: string | undefined;
  readonly bytes: number;
  /** The dtype with the same bytes. */
  readonly twin: DType | undefined;
  /** What it loads as by default. */
  readonly dtype: DType;
  readonly numbers: Numbers;
}

const element = (
  npy: string | undefined,
  safetensors: string | undefined,
  bytes: number,
  twin: DType | undefined,
  dtype: DType,
  numbers: Numbers,
): Element => ({ npy, safetensors, bytes, twin, dtype, numbers });

/** Every type that loads. */
export const elements: readonly Element[] = [
  element('f4', 'F32', 4, 'float32', 'float32', (...at) => new Float32Array(...at)),
  element('i4', 'I32', 4, 'int32', 'int32', (...at) => new Int32Array(...at)),
  element('u4', 'U32', 4, 'uint32', 'uint32', (...at) => new Uint32Array(...at)),
  element('u1', 'U8', 1, 'uint8', 'uint8', (...at) => new Uint8Array(...at)),
  element('b1', 'BOOL', 1, 'bool', 'bool', (...at) => new Uint8Array(...at).map((byte) => (byte ? 1 : 0))),
  element('f8', 'F64', 8, 'float64', 'float32', (...at) => new Float64Array(...at)),
  element('f2', 'F16', 2, 'float16', 'float32', (...at) =>
    decode(new Uint16Array(...at) as unknown as TypedArray, 'float16'),
  ),
  element(undefined, 'BF16', 2, undefined, 'float32', (...at) => {
    return new Float32Array(new Uint32Array(new Uint16Array(...at)).map((bits) => bits << 16).buffer);
  }),
  element('i1', 'I8', 1, undefined, 'int32', (...at) => new Int8Array(...at)),
  element('i2', 'I16', 2, undefined, 'int32', (...at) => new Int16Array(...at)),
  element('u2', 'U16', 2, undefined, 'int32', (...at) => new Uint16Array(...at)),
  element('i8', 'I64', 8, 'int64', 'int32', (...at) => new BigInt64Array(...at)),
  element('u8', 'U64', 8, undefined, 'int32', (...at) => new BigUint64Array(...at)),
  element(
    'c8',
    'C64',
    8,
    'complex64',
    'complex64',
    (buffer, at, count) => new Float32Array(buffer, at, 2 * count),
  ),
  element(
    'c16',
    undefined,
    16,
    undefined,
    'complex64',
    (buffer, at, count) => new Float64Array(buffer, at, 2 * count),
  ),
];

/** The type that `dtype` is written as. */
export const elementOf = (dtype: DType): Element => elements.find(({ twin }) => twin === dtype) as Element;

/** The dtype that `element` loads as. */
export function loadedDType({ twin, dtype, npy }: Element, asked: LoadAs | undefined): DType {
  if (asked === 'stored') return twin ?? (npy === 'u8' ? 'int64' : dtype);
  if (asked && isComplex(dtype) && !isComplex(asked))
    throw wrongType(
      `the values are complex, so they cannot load as ${asked}. Load them, and take real() or abs().`,
    );
  return asked ?? dtype;
}

function narrowed(wide: BigInt64Array | BigUint64Array): Int32Array {
  const halves = new Int32Array(wide.buffer, wide.byteOffset, 2 * wide.length);
  const signed = wide instanceof BigInt64Array;
  const values = new Int32Array(wide.length);
  for (let i = 0; i < values.length; i++) {
    const low = halves[2 * i];
    if (halves[2 * i + 1] !== low >> 31 || (low < 0 && !signed)) {
      throw outOfRange(
        `64-bit integers load as int32, which holds ${dtypes.int32.lowest} to ${dtypes.int32.highest}, but element ` +
          `${i} is ${wide[i]}. Pass dtype: 'int64' to keep it, or 'float32' to round it.`,
      );
    }
    values[i] = low;
  }
  return values;
}

/** A copy of `numbers`, which are those of `element`, as the words of `dtype`. */
function converted(numbers: NumericArray, element: Element, dtype: DType, shape: Shape): TypedArray {
  if (isComplex(element.dtype)) return new Float32Array(numbers as Float32Array);
  if (dtype === 'int32' && element.bytes === 8 && element.dtype === dtype)
    return narrowed(numbers as BigInt64Array);
  // Not a spread, which would make the numbers of bigints that may need none.
  return toTypedArray(Object.assign(flattenValues(numbers), { shape }), dtype);
}

/** An array as a file holds it. `data` may run on past its end. */
interface StoredArray {
  readonly element: Element;
  /** What it is to load as. */
  readonly dtype: DType;
  readonly shape: Shape;
  readonly data: Uint8Array;
  readonly bigEndian?: boolean;
}

/** Refuses a shape that no tensor has, that needs more than the `length` bytes that are there, or that `budget` cannot pay for. */
export function checkStored(
  { element, dtype, shape }: Omit<StoredArray, 'data'>,
  length: number,
  budget: Budget,
): void {
  if (shape.length > MAX_RANK || shape.some((length) => length > MAX_SIZE)) {
    throw outOfRange(
      `the shape is ${show(shape)}, but a tensor has at most ${MAX_RANK} axes of at most ${MAX_SIZE}.`,
    );
  }
  const size = sizeOf(shape);
  budget.spend(bytesOf(dtype, size), `with shape ${show(shape)}, the values`);
  if (size * element.bytes > length) throw truncated(`shape ${show(shape)}`, size * element.bytes, length);
  checkSize(shape, dtype);
}

function reverseEach(bytes: Uint8Array, width: number): void {
  const view = viewOf(bytes);
  for (let at = 0; at < bytes.length; at += width) {
    if (width === 2) view.setUint16(at, view.getUint16(at), true);
    else if (width === 4) view.setUint32(at, view.getUint32(at), true);
    else view.setBigUint64(at, view.getBigUint64(at), true);
  }
}

/** The values of an array that has been checked. */
export function decodeStored({ element, dtype, shape, data, bigEndian }: StoredArray): HostArray {
  const size = sizeOf(shape);
  const width = element.bytes / (isComplex(element.dtype) ? 2 : 1);
  const swaps = bigEndian && width > 1;
  // Not `slice`, which of a Node Buffer is no copy.
  const copy = () => new Uint8Array(data.subarray(0, size * element.bytes));
  const isTwin = dtype === element.twin && dtype !== 'bool';
  const bytes = isTwin || swaps || data.byteOffset % width ? copy() : data;
  if (swaps) reverseEach(bytes, width);
  const values = isTwin
    ? new dtypes[dtype].array(bytes.buffer)
    : converted(element.numbers(bytes.buffer, bytes.byteOffset, size), element, dtype, shape);
  return { dtype, shape, values };
}
