/** Sums of exponentials, and shares of them, without overflow. */

import { inexactFor } from '../../../engine/basics/dtype.js';
import { resolveAxis } from '../../../engine/basics/shape.js';
import type { Node } from '../../../engine/graph/node.js';
import type { ScalarOpName } from '../../../engine/graph/scalar-ops.js';
import { Tensor, type TensorLike } from '../../../engine/tensor/tensor.js';
import * as graph from '../../../primitives/index.js';
import { asInexact, floatOp } from '../../float-op.js';
import { outgrowsFloat, toNode } from '../../operands.js';
import { add, sub } from '../arithmetic.js';
import { difference } from '../integers.js';
import { isFinite as isFiniteValue, where } from '../logic.js';
import { exp, log } from '../math.js';
import { fold, type Reduction, reduction, sum } from '../reduction.js';
import { pivot, stopped } from '../stop-gradient.js';

/** `x` less its largest value, so that `exp` cannot overflow, and that value. An infinite one is left in. */
function shifted(x: Tensor, axes: readonly number[]): [Tensor, Tensor] {
  const largest = pivot('max', asInexact(x), axes);
  const shift = where(isFiniteValue(largest), largest, 0);
  return [sub(x, shift), shift];
}

/** `log(sum(exp(x)))`, without overflow. */
export const logSumExp: Reduction = reduction('logSumExp', (x, axes) => {
  const [rest, shift] = shifted(x, axes);
  return add(log(sum(exp(rest), axes, true)), shift);
});

/** `op` of each value and the fold of its row. */
const withRowFold = (op: ScalarOpName, values: Node, folded: Node): Node =>
  graph.map(op, values, graph.broadcast(folded, values.shape));

function belowLargest(given: Node, axes: readonly number[]): Node {
  if (outgrowsFloat(given.dtype)) return difference(new Tensor(given), fold('max', given, axes)).node;
  const x = graph.cast(given, inexactFor(given.dtype));
  return withRowFold('sub', x, stopped(graph.reduce('max', x, axes)));
}

/** `exp(logits)`, scaled to sum to 1 along `axis` (the last by default). */
export const softmax = floatOp('softmax', (logits: TensorLike, axis: number = -1): Tensor => {
  const given = toNode(logits);
  const axes = [resolveAxis(axis, given.shape)];
  const weights = graph.map('exp', belowLargest(given, axes));
  return new Tensor(withRowFold('div', weights, graph.reduce('sum', weights, axes)));
});

/** The logarithm of `softmax`, without underflow. */
export const logSoftmax = floatOp('logSoftmax', (logits: TensorLike, axis: number = -1): Tensor => {
  const given = toNode(logits);
  const axes = [resolveAxis(axis, given.shape)];
  const rest = belowLargest(given, axes);
  return new Tensor(
    withRowFold('sub', rest, graph.map('log', graph.reduce('sum', graph.map('exp', rest), axes))),
  );
});
