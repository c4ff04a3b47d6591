/** The limits of each dtype. */
import { bytesOf, checkDType, type DType, dtypes, isInexact, isInteger } from '../../engine/basics/dtype.js';
import { wrongType } from '../../engine/basics/errors.js';
import { op } from '../../engine/tensor/op.js';
import { largestFinite } from '../operands.js';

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
