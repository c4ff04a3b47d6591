/** Activation functions. NaN passes through all of them. */

import { real } from '../../engine/basics/arguments.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { asInexact, floatOp } from '../float-op.js';
import { toNodeOf, toTensor } from '../operands.js';
import { maximum, minimum, mul, neg } from './arithmetic.js';
import { type UnaryOp, unary } from './elementwise.js';
import { greater, isNaN as isNan, where } from './logic.js';
import { expm1 } from './math.js';

const SELU_SCALE = 1.0507009873554805;
const SELU_ALPHA = 1.6732632423543772;

/** `1 / (1 + exp(-x))`. */
export const sigmoid: UnaryOp = unary('sigmoid');
/** `log(1 + exp(x))`, without overflow. */
export const softplus: UnaryOp = unary('softplus');
/** `log(sigmoid(x))`, without underflow. */
export const logSigmoid: UnaryOp = floatOp('logSigmoid', (x: TensorLike) => neg(softplus(neg(asInexact(x)))));
/** `max(x, 0)`. Its gradient at 0 is 0. */
export const relu: UnaryOp = op('relu', (x: TensorLike) => maximum(0, x));
/** `x` limited to the range from 0 to 6. */
export const relu6: UnaryOp = op('relu6', (x: TensorLike) => minimum(relu(x), 6));

/** `x` above zero, and `below(x)` elsewhere. */
function rectify(x: TensorLike, below: (x: Tensor) => Tensor): Tensor {
  const value = toTensor(x);
  return where(greater(value, 0), value, below(value));
}

/** `x` above zero, else `alpha * x`, where `alpha` is a tensor that broadcasts. */
export const prelu = op(
  'prelu',
  (x: TensorLike, alpha: TensorLike): Tensor => rectify(x, (value) => mul(value, alpha)),
);
/** `x` above zero, else `alpha * x`. */
export const leakyRelu = op(
  'leakyRelu',
  (x: TensorLike, alpha: number = 0.2): Tensor => prelu(x, real('alpha', alpha)),
);
/** `x` above zero, else `exp(x) - 1`. */
export const elu: UnaryOp = op('elu', (x: TensorLike) => rectify(x, expm1));
/** The scaled `elu` of self-normalising networks. */
export const selu: UnaryOp = floatOp('selu', (x: TensorLike) =>
  mul(
    rectify(x, (value) => mul(expm1(value), SELU_ALPHA)),
    SELU_SCALE,
  ),
);

/** 1 above zero, else `alpha`. */
export const step = op('step', (x: TensorLike, alpha: number = 0): Tensor => {
  const value = toTensor(x);
  const stepped = where(greater(value, 0), new Tensor(toNodeOf(1, value.dtype)), real('alpha', alpha));
  return isFloat(value.dtype) ? where(isNan(value), value, stepped) : stepped;
});
