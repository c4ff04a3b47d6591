/** Ops on the sign, the whole part and the last place of a float. */

import { isComplex, isIntegral } from '../../engine/basics/dtype.js';
import { wrongType } from '../../engine/basics/errors.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { finfo } from '../creation/limits.js';
import { toTensor } from '../operands.js';
import { abs, add, ceil, floor, maximum, minimum, mul, neg, sub } from './arithmetic.js';
import { type BinaryOp, operandsFor, type UnaryOp } from './elementwise.js';
import { equal, greaterEqual, isInf, isNaN as isNan, less, logicalOr, where } from './logic.js';
import { withoutGradient } from './stop-gradient.js';

const SIGN_BIT = 2 ** 31;

/** Operands in their common float dtype. Complex ones are refused. */
export function realOperands(...operands: TensorLike[]): Tensor[] {
  const nodes = operandsFor('float', operands);
  if (isComplex(nodes[0].dtype))
    throw wrongType('the values must be real, got complex64. Use their abs, real or imag.');
  return nodes.map((node) => new Tensor(node));
}

/** Rounds towards zero. */
export const trunc: UnaryOp = op('trunc', (x: TensorLike) => {
  const value = toTensor(x);
  return isIntegral(value.dtype) ? value : where(less(value, 0), ceil(value), floor(value));
});

/** Whether the sign bit is set: below zero, and for -0. */
export const signBit: UnaryOp = op('signBit', (x: TensorLike) =>
  greaterEqual(new Tensor(graph.toBits(graph.cast(realOperands(x)[0].node, 'float32'))), SIGN_BIT),
);

/** `|a|` with the sign of `b`, also where that is a zero. */
export const copySign: BinaryOp = op('copySign', (a: TensorLike, b: TensorLike) => {
  const [size, sign] = realOperands(a, b);
  return where(signBit(sign), neg(abs(size)), abs(size));
});

/** Counts in the integers that order float32, since a GPU may flush the small steps of arithmetic to zero. */
function nextByBits(from: Tensor, towards: Tensor): Tensor {
  const [key, goal] = [from, towards].map(({ node }) => new Tensor(graph.map('orderKey', node)));
  const next = where(less(key, goal), add(key, 1), sub(key, 1));
  const bits = where(less(minimum(key, next), SIGN_BIT), neg(next), sub(next, SIGN_BIT));
  return where(equal(key, goal), towards, new Tensor(graph.fromBits(bits.node, 'float32')));
}

/** Adds a step that rounds to one place. Only a subnormal step can fall on a tie, and is then doubled. */
function nextBySteps(from: Tensor, towards: Tensor): Tensor {
  const { eps, max, smallestNormal } = finfo(from.dtype);
  const step = copySign(maximum(mul(abs(from), 0.6 * eps), eps * smallestNormal), sub(towards, from));
  const once = add(from, step);
  const next = where(isInf(from), max, where(equal(once, from), add(from, mul(step, 2)), once));
  return where(equal(from, towards), towards, copySign(next, where(equal(from, 0), towards, from)));
}

/** The float next to `a` in the direction of `b`. */
export const nextAfter: BinaryOp = op('nextAfter', (a: TensorLike, b: TensorLike) => {
  const [from, towards] = realOperands(a, b);
  const next = (from.dtype === 'float32' ? nextByBits : nextBySteps)(from, towards);
  const { node } = where(logicalOr(isNan(from), isNan(towards)), Number.NaN, next);
  return new Tensor(withoutGradient(node, [from.node, towards.node]));
});
