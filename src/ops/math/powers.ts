/** Powers, roots and logarithms that are composed from the basic ones, and are exact where the result is a whole number. */

import { isComplex } from '../../engine/basics/dtype.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { fromBits } from '../../primitives/index.js';
import { cast, scalar } from '../creation/creation.js';
import { asInexact, floatOp } from '../float-op.js';
import { abs, add, clipByValue, div, floor, maximum, mul, pow, round, square, sub } from './arithmetic.js';
import { type BinaryOp, binary, type UnaryOp } from './elementwise.js';
import { copySign, realOperands } from './float-parts.js';
import { greater, isInf, isNaN as isNan, less, logicalOr, where } from './logic.js';
import { exp, log, sqrt } from './math.js';

/** `base` to a whole power. A power of two in float32 is made from its bits, as `pow` on a GPU is not exact. */
const wholePower = (base: number, exponent: Tensor): Tensor =>
  base === 2 && exponent.dtype === 'float32'
    ? new Tensor(fromBits(mul(cast(add(exponent, 127), 'uint32'), 2 ** 23).node, 'float32'))
    : pow(base, exponent);

/** Divides by the nearest whole power first, of those up to a limit for float32 or float64 that `wholePower` gets right. */
const logarithm = (base: number, floatLimit: number, doubleLimit: number): UnaryOp =>
  floatOp(`log${base}`, (x: TensorLike) => {
    const value = asInexact(x);
    const rough = (of: Tensor): Tensor => div(log(of), Math.log(base));
    if (isComplex(value.dtype)) return rough(value);
    const limit = value.dtype === 'float32' ? floatLimit : doubleLimit;
    const whole = round(clipByValue(rough(value), -limit, limit));
    return add(whole, rough(div(value, wholePower(base, whole))));
  });

/** The logarithm to base 2. */
export const log2: UnaryOp = logarithm(2, 126, 1022);
/** The logarithm to base 10. */
export const log10: UnaryOp = logarithm(10, 31, 307);

/** 2 to the power `x`. */
export const exp2: UnaryOp = floatOp('exp2', (x: TensorLike) => {
  const value = asInexact(x);
  if (value.dtype !== 'float32') return pow(2, value);
  // In two factors, since the whole power may be out of range where the result is not.
  const whole = round(clipByValue(value, -252, 252));
  const half = floor(mul(whole, 0.5));
  const rest = exp(mul(sub(value, whole), Math.LN2));
  return mul(mul(rest, wholePower(2, half)), wholePower(2, sub(whole, half)));
});

/** The cube root, which has the sign of `x`. */
export const cbrt: UnaryOp = floatOp('cbrt', (x: TensorLike) => {
  const [value] = realOperands(x);
  const rough = copySign(pow(abs(value), 1 / 3), value);
  // One step of Newton's method. It gives NaN for zero and the infinities, which need none.
  const refined = add(rough, div(sub(div(value, square(rough)), rough), 3));
  return where(isNan(refined), rough, refined);
});

/** `sqrt(a² + b²)`, with no overflow or underflow on the way. */
export const hypot: BinaryOp = floatOp('hypot', (a: TensorLike, b: TensorLike) => {
  const [x, y] = realOperands(a, b);
  // Scaling by a power of two rounds nothing. The exponents of float64 reach eight times as far.
  const twoTo = (exponent: number): Tensor =>
    scalar(2 ** (exponent * (x.dtype === 'float64' ? 8 : 1)), x.dtype);
  const larger = maximum(abs(x), abs(y));
  const scale = where(greater(larger, twoTo(48)), twoTo(-90), where(less(larger, twoTo(-48)), twoTo(90), 1));
  const length = div(sqrt(add(square(mul(x, scale)), square(mul(y, scale)))), scale);
  return where(logicalOr(isInf(x), isInf(y)), Infinity, length);
});

/** `log(exp(a) + exp(b))`, without overflow. */
export const logAddExp: BinaryOp = binary('logAddExp');
