import { map } from '../graph/build.js';
import { op } from '../tensor/op.js';
import { toNode } from '../tensor/operands.js';
import { Tensor, type TensorLike } from '../tensor/tensor.js';
import { tapes } from './tape.js';

/** The values of `x`, which every gradient treats as constants. */
export const stopGradient = op(
  'stopGradient',
  (x: TensorLike): Tensor => new Tensor(tapes.size ? map('stop', toNode(x)) : toNode(x)),
);
