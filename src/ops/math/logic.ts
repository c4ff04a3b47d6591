/** Comparisons, logical and bitwise ops, and `where`. */
import { flag, options, real } from '../../engine/basics/arguments.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { map } from '../../primitives/map/index.js';
import { inCommonDType, inCommonShape, toNodeOf } from '../operands.js';
import { type BinaryOp, binary, elementwise, operandsFor, type UnaryOp, unary } from './elementwise.js';

const swapped = (name: string, row: 'less' | 'lessEqual'): BinaryOp =>
  op(
    name,
    (a: TensorLike, b: TensorLike) => new Tensor(map(row, ...inCommonShape(inCommonDType([a, b])).reverse())),
  );

/** `a == b`. NaN equals nothing. */
export const equal: BinaryOp = binary('equal');
/** `a != b`. */
export const notEqual: BinaryOp = op('notEqual', (a: TensorLike, b: TensorLike) => logicalNot(equal(a, b)));
/** `a < b`. */
export const less: BinaryOp = binary('less');
/** `a <= b`. */
export const lessEqual: BinaryOp = binary('lessEqual');
/** `a > b`. */
export const greater: BinaryOp = swapped('greater', 'less');
/** `a >= b`. */
export const greaterEqual: BinaryOp = swapped('greaterEqual', 'lessEqual');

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
/** `a << b`. A count outside 0 to 31 gives 0. */
export const leftShift: BinaryOp = binary('leftShift');
/** `a >> b`, keeping the sign of an int32. A count outside 0 to 31 shifts every bit out. */
export const rightShift: BinaryOp = binary('rightShift');

/** `a` where `condition` is true, else `b`. All three broadcast. */
export const where = op('where', (condition: TensorLike, a: TensorLike, b: TensorLike): Tensor => {
  return new Tensor(map('where', ...inCommonShape([toNodeOf(condition, 'bool'), ...inCommonDType([a, b])])));
});

/** The options of `isClose`. */
export interface IsCloseOptions {
  /** The tolerance relative to `|b|`. The default is 1e-5. */
  rtol?: number;
  /** The absolute tolerance. The default is 1e-8. */
  atol?: number;
  /** Whether NaN is close to NaN. The default is false. */
  equalNan?: boolean;
}

/** `|a - b| <= atol + rtol * |b|`, in float32. An infinity is close only to itself. */
export const isClose = op('isClose', (a: TensorLike, b: TensorLike, settings?: IsCloseOptions): Tensor => {
  const { rtol = 1e-5, atol = 1e-8, equalNan = false } = options(settings, ['rtol', 'atol', 'equalNan']);
  const [x, y] = inCommonShape(operandsFor('float', [a, b])).map((node) => new Tensor(node));
  const tolerance = elementwise(
    'add',
    elementwise('mul', elementwise('abs', y), real('rtol', rtol)),
    real('atol', atol),
  );
  const within = lessEqual(elementwise('abs', elementwise('sub', x, y)), tolerance);
  const close = logicalOr(logicalAnd(within, isFiniteOp(y)), equal(x, y));
  return flag('equalNan', equalNan) ? logicalOr(close, logicalAnd(isNaNOp(x), isNaNOp(y))) : close;
});
