/** Comparisons, logical and bitwise ops, and `where`. */

import { flag, options, real } from '../../engine/basics/arguments.js';
import { dtypes, inexactFor, isFloat, isSigned } from '../../engine/basics/dtype.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { constant } from '../../primitives/constant/index.js';
import { map } from '../../primitives/map/index.js';
import { asInexact } from '../float-op.js';
import { inCommonShape, outgrowsFloat } from '../operands.js';
import { type Comparable, comparable } from './comparable.js';
import {
  type BinaryOp,
  binary,
  elementwise,
  operandsFor,
  select,
  type UnaryOp,
  unary,
} from './elementwise.js';
import { difference } from './integers.js';
import { all } from './reduction.js';

function comparison(name: string, row: 'equal' | 'less' | 'lessEqual', swapped = false): BinaryOp {
  const apply = (...sides: Tensor[]): Tensor => {
    const nodes = inCommonShape(sides.map(({ node }) => node));
    return new Tensor(map(row, ...(swapped ? nodes.reverse() : nodes)));
  };
  return op(name, (a: TensorLike, b: TensorLike) => {
    if (a instanceof Tensor && isFloat(a.dtype) && typeof b === 'number') {
      const nodes = [a.node, constant(b, a.dtype, a.shape)];
      return new Tensor(map(row, ...(swapped ? nodes.reverse() : nodes)));
    }
    const [x, y] = comparable(a, b);
    const byValue = apply(x.value, y.value);
    const rest = x.rest ?? y.rest;
    if (!rest) return byValue;
    const zero = new Tensor(constant(0, rest.dtype));
    const undecided = logicalOr(equal(x.value, y.value), isNaNOp(rest));
    return select(undecided, apply(x.rest ?? zero, y.rest ?? zero), byValue);
  });
}

/** `a == b`. NaN equals nothing. */
export const equal: BinaryOp = comparison('equal', 'equal');
/** `a != b`. */
export const notEqual: BinaryOp = op('notEqual', (a: TensorLike, b: TensorLike) => logicalNot(equal(a, b)));
/** `a < b`. */
export const less: BinaryOp = comparison('less', 'less');
/** `a <= b`. */
export const lessEqual: BinaryOp = comparison('lessEqual', 'lessEqual');
/** `a > b`. */
export const greater: BinaryOp = comparison('greater', 'less', true);
/** `a >= b`. */
export const greaterEqual: BinaryOp = comparison('greaterEqual', 'lessEqual', true);

/** Whether each element is NaN. */
const isNaNOp: UnaryOp = unary('isNaN');
/** Whether each element is neither infinite nor NaN. */
const isFiniteOp: UnaryOp = unary('isFinite');

export { isFiniteOp as isFinite, isNaNOp as isNaN };

/** Whether each element is an infinity of either sign. */
export const isInf: UnaryOp = unary('isInf');

/** `a && b`. Any nonzero value is true. */
export const logicalAnd: BinaryOp = binary('logicalAnd');
/** `a || b`. */
export const logicalOr: BinaryOp = binary('logicalOr');
/** Whether exactly one of `a` and `b` is true. */
export const logicalXor: BinaryOp = binary('logicalXor');
/** `!x`. */
export const logicalNot: UnaryOp = unary('logicalNot');

/** `a & b`, on integers or bools. */
export const bitwiseAnd: BinaryOp = binary('bitwiseAnd');
/** `a | b`, on integers or bools. */
export const bitwiseOr: BinaryOp = binary('bitwiseOr');
/** `a ^ b`, on integers or bools. */
export const bitwiseXor: BinaryOp = binary('bitwiseXor');
/** `~x`, on integers or bools. */
export const bitwiseNot: UnaryOp = op('bitwiseNot', (x: TensorLike) => {
  const [node] = operandsFor('integer', [x]);
  const { dtype } = node;
  return new Tensor(map('bitwiseXor', node, constant(isSigned(dtype) ? -1 : dtypes[dtype].highest, dtype)));
});
/** `a << b`. A count below 0, or from the dtype's bits on, gives 0. */
export const leftShift: BinaryOp = binary('leftShift');
/** `a >> b`, keeping the sign. A count below 0, or from the dtype's bits on, shifts every bit out. */
export const rightShift: BinaryOp = binary('rightShift');

/** `a` where `condition` is true, else `b`. All three broadcast. */
export const where = op(
  'where',
  (condition: TensorLike, a: TensorLike, b: TensorLike): Tensor => select(condition, a, b),
);

/** The options of `isClose`. */
export interface IsCloseOptions {
  /** The tolerance relative to `|b|`. The default is 1e-5. */
  rtol?: number;
  /** The absolute tolerance. The default is 1e-8. */
  atol?: number;
  /** Whether NaN is close to NaN. The default is false. */
  equalNan?: boolean;
}

function asFloat({ value, rest }: Comparable): Tensor {
  const rounded = asInexact(value);
  return rest ? elementwise('add', rounded, rest) : rounded;
}

/** `a - b` in float32, for operands that meet as integers. */
const gapBetween = (a: Comparable, b: Comparable): Tensor =>
  elementwise('add', difference(a.value, b.value), elementwise('sub', a.rest ?? 0, b.rest ?? 0));

/** `|a - b| <= atol + rtol * |b|`. Integers are subtracted before they are rounded. An infinity is close only to itself. */
export const isClose = op('isClose', (a: TensorLike, b: TensorLike, settings?: IsCloseOptions): Tensor => {
  const { rtol = 1e-5, atol = 1e-8, equalNan = false } = options(settings, ['rtol', 'atol', 'equalNan']);
  const [first, second] = comparable(a, b, undefined, inexactFor);
  const [x, y] = inCommonShape([first, second].map((side) => asFloat(side).node)).map(
    (node) => new Tensor(node),
  );
  const areIntegers = outgrowsFloat(first.value.dtype);
  const gap = areIntegers ? gapBetween(first, second) : elementwise('sub', x, y);
  const tolerance = elementwise(
    'add',
    elementwise('mul', elementwise('abs', y), real('rtol', rtol)),
    real('atol', atol),
  );
  const within = lessEqual(elementwise('abs', gap), tolerance);
  const close = logicalOr(logicalAnd(within, isFiniteOp(y)), areIntegers ? equal(gap, 0) : equal(x, y));
  return flag('equalNan', equalNan) ? logicalOr(close, logicalAnd(isNaNOp(x), isNaNOp(y))) : close;
});

/** Whether `isClose` holds everywhere, as a bool scalar. */
export const allClose = op(
  'allClose',
  (a: TensorLike, b: TensorLike, settings?: IsCloseOptions): Tensor => all(isClose(a, b, settings)),
);
