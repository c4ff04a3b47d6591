import { nodeWatcher } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { map } from '../../primitives/map/index.js';
import { toNode } from '../operands.js';

/** The values of `x`, which every gradient treats as constants. */
export const stopGradient = op(
  'stopGradient',
  (x: TensorLike): Tensor => new Tensor(nodeWatcher.see ? map('stop', toNode(x)) : toNode(x)),
);
