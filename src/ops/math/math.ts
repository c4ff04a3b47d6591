/** Roots, exponentials, logarithms and trigonometry. Integers give float32. */

import type { TensorLike } from '../../engine/tensor/tensor.js';
import { floatOp } from '../float-op.js';
import { div } from './arithmetic.js';
import { type BinaryOp, binary, type UnaryOp, unary } from './elementwise.js';

/** The square root. */
export const sqrt: UnaryOp = unary('sqrt');
/** `1 / sqrt(x)`. */
export const rsqrt: UnaryOp = floatOp('rsqrt', (x: TensorLike) => div(1, sqrt(x)));
/** `e` to the power `x`. */
export const exp: UnaryOp = unary('exp');
/** `exp(x) - 1`, accurate near 0. */
export const expm1: UnaryOp = unary('expm1');
/** The natural logarithm. */
export const log: UnaryOp = unary('log');
/** `log(1 + x)`, accurate near 0. */
export const log1p: UnaryOp = unary('log1p');
/** The error function. */
export const erf: UnaryOp = unary('erf');

/** The sine, of an angle of any size in radians. */
export const sin: UnaryOp = unary('sin');
/** The cosine. */
export const cos: UnaryOp = unary('cos');
/** The tangent. */
export const tan: UnaryOp = unary('tan');
/** The inverse sine. */
export const asin: UnaryOp = unary('asin');
/** The inverse cosine. */
export const acos: UnaryOp = unary('acos');
/** The inverse tangent. */
export const atan: UnaryOp = unary('atan');
/** The angle of the point `(b, a)`, from -π to π. */
export const atan2: BinaryOp = binary('atan2');

/** The hyperbolic sine. */
export const sinh: UnaryOp = unary('sinh');
/** The hyperbolic cosine. */
export const cosh: UnaryOp = unary('cosh');
/** The hyperbolic tangent. */
export const tanh: UnaryOp = unary('tanh');
/** The inverse hyperbolic sine. */
export const asinh: UnaryOp = unary('asinh');
/** The inverse hyperbolic cosine. */
export const acosh: UnaryOp = unary('acosh');
/** The inverse hyperbolic tangent. */
export const atanh: UnaryOp = unary('atanh');
