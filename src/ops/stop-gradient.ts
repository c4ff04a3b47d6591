import { map } from '../graph/build.js';
import { nodeWatcher } from '../graph/node.js';
import { op } from '../tensor/op.js';
import { toNode } from '../tensor/operands.js';
import { Tensor, type TensorLike } from '../tensor/tensor.js';

/** The values of `x`, which every gradient treats as constants. */
export const stopGradient = op(
  'stopGradient',
  (x: TensorLike): Tensor => new Tensor(nodeWatcher.see ? map('stop', toNode(x)) : toNode(x)),
);
