/** The element types that files store, and how each becomes a dtype. */
import { bytesOf, type DType, dtypes, type TypedArray } from '../../engine/basics/dtype.js';
import { outOfRange, show } from '../../engine/basics/errors.js';
import { MAX_RANK, type Shape, sizeOf } from '../../engine/basics/shape.js';
import { checkSize, MAX_SIZE } from '../../engine/graph/node.js';
import { viewOf } from '../bytes/binary.js';
import type { Budget } from '../bytes/budget.js';
import { truncated } from '../errors.js';
import type { HostArray } from './host-array.js';

/** Stored bytes, little-endian and aligned. They may be the file's own, so the result is always a copy. */
type Convert = (buffer: ArrayBufferLike, offset: number, count: number) => TypedArray;

/** A type that files store. */
export interface Element {
  /** The type's code in an npy file, after the byte order. */
  readonly npy: string | undefined;
  readonly safetensors: string;
  readonly bytes: number;
  readonly dtype: DType;
  readonly convert: Convert;
}

function fromFloat16(bits: Uint16Array): Float32Array {
  const values = new Float32Array(bits.length);
  const words = new Uint32Array(values.buffer);
  for (let i = 0; i < bits.length; i++) {
    const magnitude = bits[i] & 0x7fff;
    // Subnormals have no leading one. Normal numbers move to float32's bias; infinities and NaN to its top exponent.
    if (magnitude < 0x400) values[i] = magnitude * 2 ** -24;
    else words[i] = (magnitude << 13) + ((magnitude < 0x7c00 ? 112 : 224) << 23);
    words[i] |= (bits[i] & 0x8000) << 16;
  }
  return values;
}

function fromInt64(wide: BigInt64Array | BigUint64Array): Int32Array {
  const halves = new Int32Array(wide.buffer, wide.byteOffset, 2 * wide.length);
  const signed = wide instanceof BigInt64Array;
  const values = new Int32Array(wide.length);
  for (let i = 0; i < values.length; i++) {
    const low = halves[2 * i];
    if (halves[2 * i + 1] !== low >> 31 || (low < 0 && !signed)) {
      throw outOfRange(
        `64-bit integers load as int32, which holds ${dtypes.int32.lowest} to ${dtypes.int32.highest}, but element ` +
          `${i} is ${wide[i]}. Save the array as float32 to round it, or subtract an offset first.`,
      );
    }
    values[i] = low;
  }
  return values;
}

const element = (
  npy: string | undefined,
  safetensors: string,
  bytes: number,
  dtype: DType,
  convert: Convert,
): Element => ({
  npy,
  safetensors,
  bytes,
  dtype,
  convert,
});

/** Every type that loads. The first with each dtype is the one that it is written as. */
export const elements: readonly Element[] = [
  element('f4', 'F32', 4, 'float32', (...at) => new Float32Array(...at).slice()),
  element('i4', 'I32', 4, 'int32', (...at) => new Int32Array(...at).slice()),
  element('u4', 'U32', 4, 'uint32', (...at) => new Uint32Array(...at).slice()),
  element('u1', 'U8', 1, 'uint8', (...at) => new Uint8Array(...at).slice()),
  element('b1', 'BOOL', 1, 'bool', (...at) => new Uint8Array(...at).map((byte) => (byte ? 1 : 0))),
  element('f8', 'F64', 8, 'float32', (...at) => new Float32Array(new Float64Array(...at))),
  element('f2', 'F16', 2, 'float32', (...at) => fromFloat16(new Uint16Array(...at))),
  element(undefined, 'BF16', 2, 'float32', (...at) => {
    return new Float32Array(new Uint32Array(new Uint16Array(...at)).map((bits) => bits << 16).buffer);
  }),
  element('i1', 'I8', 1, 'int32', (...at) => new Int32Array(new Int8Array(...at))),
  element('i2', 'I16', 2, 'int32', (...at) => new Int32Array(new Int16Array(...at))),
  element('u2', 'U16', 2, 'int32', (...at) => new Int32Array(new Uint16Array(...at))),
  element('i8', 'I64', 8, 'int32', (...at) => fromInt64(new BigInt64Array(...at))),
  element('u8', 'U64', 8, 'int32', (...at) => fromInt64(new BigUint64Array(...at))),
];

/** The type that `dtype` is written as. */
export const elementOf = (dtype: DType): Element => elements.find((each) => each.dtype === dtype) as Element;

/** An array as a file holds it. `data` may run on past its end. */
export interface StoredArray {
  readonly element: Element;
  readonly shape: Shape;
  readonly data: Uint8Array;
  readonly bigEndian?: boolean;
}

/** Refuses a shape that no tensor has, that needs more than the `length` bytes that are there, or that `budget` cannot pay for. */
export function checkStored(element: Element, shape: Shape, length: number, budget: Budget): void {
  if (shape.length > MAX_RANK || shape.some((length) => length > MAX_SIZE)) {
    throw outOfRange(
      `the shape is ${show(shape)}, but a tensor has at most ${MAX_RANK} axes of at most ${MAX_SIZE}.`,
    );
  }
  const size = sizeOf(shape);
  budget.spend(bytesOf(element.dtype, size), `with shape ${show(shape)}, the values`);
  if (size * element.bytes > length) throw truncated(`shape ${show(shape)}`, size * element.bytes, length);
  checkSize(shape, element.dtype);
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
export function decodeStored({ element, shape, data, bigEndian }: StoredArray): HostArray {
  const size = sizeOf(shape);
  const swaps = bigEndian && element.bytes > 1;
  const bytes = swaps || data.byteOffset % element.bytes ? data.slice(0, size * element.bytes) : data;
  if (swaps) reverseEach(bytes, element.bytes);
  return { dtype: element.dtype, shape, values: element.convert(bytes.buffer, bytes.byteOffset, size) };
}
