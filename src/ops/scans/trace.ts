/** Turns a user's elementwise function into a recipe, by calling it on tensors that have no values. */

import type { DType } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { type Shape, sameShape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { SYMBOL } from '../../engine/graph/primitive.js';
import { handlesIn } from '../../engine/tensor/handle.js';
import { callBack, currentOp, type OpWatcher, opWatchers } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { checkPrimitive } from '../../primitives/check/index.js';
import * as graph from '../../primitives/index.js';
import type { Traced } from '../../primitives/loop/symbols.js';
import { symbol, tracedNodes } from '../../primitives/loop/symbols.js';
import { mapPrimitive } from '../../primitives/map/basic.js';

/** The whole function becomes straight-line code in one shader. */
const MAX_TRACED_OPS = 512;

/** Refuses the first op that does more with a stand-in than work on each element by itself. */
function guard(tracer: string, shape: Shape): OpWatcher {
  return (_, __, result) => {
    const recipe = tracedNodes(handlesIn(result).map(({ node }) => node)).filter((node) => node.isSymbolic);
    if (recipe.length > MAX_TRACED_OPS)
      throw invalid(`${tracer} can trace at most ${MAX_TRACED_OPS} steps of arithmetic.`);
    const odd = recipe.find((node) => !node.is(mapPrimitive) && node.primitive !== SYMBOL);
    if (!odd) return;
    const cause = odd.is(checkPrimitive)
      ? 'checks values on the device'
      : sameShape(odd.shape, shape)
        ? 'mixes elements'
        : `gives them shape ${show(odd.shape)}`;
    throw invalid(
      `${tracer} cannot trace this op. Its function must work element by element on arguments of shape ${show(shape)}, but this ${cause}.`,
    );
  };
}

/** Calls `fn` once, on stand-ins of `shape` and `dtypes`. Returns it as a recipe, and the dtypes of its results. */
export function trace(
  fn: (args: Tensor[]) => Tensor[],
  shape: Shape,
  dtypes: readonly DType[],
): [Traced, DType[]] {
  const symbols = dtypes.map((dtype) => symbol(shape, dtype));
  const watcher = guard(currentOp(), shape);
  opWatchers.add(watcher);
  let results: Node[];
  try {
    results = callBack(() => fn(symbols.map((node) => new Tensor(node)))).map(({ node }) => node);
  } finally {
    opWatchers.delete(watcher);
  }
  const recipe = tracedNodes(results);
  if (recipe.some((node) => node.primitive === SYMBOL && !symbols.includes(node))) {
    throw invalid(
      'the function uses an argument from another call of a traced function, which has no values.',
    );
  }
  const traced: Traced = (args) => {
    const values = new Map(symbols.map((node, i) => [node, args[i]]));
    const lookUp = (node: Node): Node => values.get(node) ?? graph.broadcast(node, args[0].shape);
    for (const node of recipe) {
      if (node.isSymbolic && node.is(mapPrimitive))
        values.set(node, graph.map(node.params, ...node.inputs.map(lookUp)));
    }
    return results.map(lookUp);
  };
  return [traced, results.map(({ dtype }) => dtype)];
}
