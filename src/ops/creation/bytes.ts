/** Tensors from raw bytes, and the limits of each dtype. */
import type { DType } from '../../engine/basics/dtype.js';
import { allocate, bytesOf, checkDType, dtypes, isInexact, isInteger } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { checkShape, type Shape } from '../../engine/basics/shape.js';
import { checkSize, fromHost } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { largestFinite } from '../operands.js';

/** A tensor with a copy of row-major, little-endian `bytes`, as `bytes()` gives them. Any typed array counts as its bytes. */
export const fromBytes = op(
  'fromBytes',
  (bytes: ArrayBufferLike | ArrayBufferView, shape: Shape, dtype: DType): Tensor => {
    if (typeof bytes?.byteLength !== 'number')
      throw wrongType(`expected an ArrayBuffer or a typed array, got ${show(bytes)}.`);
    const lengths = checkShape(shape);
    const size = checkSize(lengths, checkDType(dtype));
    if (bytes.byteLength !== bytesOf(dtype, size))
      throw invalid(
        `${dtype} of shape ${show(lengths)} takes ${bytesOf(dtype, size)} bytes, but ${bytes.byteLength} were given.`,
      );
    const words = allocate(dtype, size);
    const source = ArrayBuffer.isView(bytes)
      ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
      : new Uint8Array(bytes);
    new Uint8Array(words.buffer).set(dtype === 'bool' ? source.map((byte) => +(byte > 0)) : source);
    return new Tensor(fromHost(words, dtype, lengths));
  },
);

/** What `finfo` gives. For complex64 it is that of a part. */
export interface FloatInfo {
  dtype: DType;
  bits: number;
  /** The gap between 1 and the next value. */
  eps: number;
  /** The lowest and the highest finite value. */
  min: number;
  max: number;
  /** The smallest positive value with all its digits. */
  smallestNormal: number;
  /** NumPy's older name for `smallestNormal`. */
  tiny: number;
  smallestSubnormal: number;
  /** The decimal digits that it is sure to keep. */
  precision: number;
  /** `10 ** -precision`. */
  resolution: number;
}

/** The limits of a float dtype, as in NumPy. */
export const finfo = op('finfo', (dtype: DType): FloatInfo => {
  if (!isInexact(checkDType(dtype))) throw wrongType(`${dtype} is no float dtype. For integers, use iinfo.`);
  const part = dtype === 'complex64' ? 'float32' : dtype;
  const [fractionBits, lowestPower] =
    part === 'float16' ? [10, -14] : part === 'float32' ? [23, -126] : [52, -1022];
  const [eps, tiny, max] = [2 ** -fractionBits, 2 ** lowestPower, largestFinite(part)];
  const precision = Math.floor(-Math.log10(eps));
  const resolution = Number(`1e-${precision}`);
  return {
    dtype: part,
    bits: 8 * bytesOf(part),
    eps,
    min: -max,
    max,
    smallestNormal: tiny,
    tiny,
    smallestSubnormal: tiny * eps,
    precision,
    resolution,
  };
});

/** What `iinfo` gives. */
export interface IntegerInfo<Value extends number | bigint = number> {
  dtype: DType;
  bits: number;
  min: Value;
  max: Value;
}

/** The limits of an integer dtype, as in NumPy. Those of int64 are bigints. */
export const iinfo = op('iinfo', (dtype: DType) => {
  if (!isInteger(checkDType(dtype))) throw wrongType(`${dtype} is no integer dtype. For floats, use finfo.`);
  const { lowest, highest } = dtypes[dtype];
  const [min, max] = dtype === 'int64' ? [BigInt(lowest), BigInt(highest) - 1n] : [lowest, highest];
  return { dtype, bits: 8 * bytesOf(dtype), min, max };
}) as <D extends DType>(dtype: D) => IntegerInfo<D extends 'int64' ? bigint : number>;
