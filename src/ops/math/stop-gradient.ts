import type { Node } from '../../engine/graph/node.js';
import { nodeWatcher } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { map } from '../../primitives/map/index.js';
import { toNode } from '../operands.js';

/** The same values, through which no gradient passes. */
export const stopped = (node: Node): Node => (nodeWatcher.see ? map('stop', node) : node);

/** The values of `x`, which every gradient treats as constants. */
export const stopGradient = op('stopGradient', (x: TensorLike): Tensor => new Tensor(stopped(toNode(x))));
