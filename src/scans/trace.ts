/** Turns a user's elementwise function into a recipe, by calling it on tensors that have no values. */
import type { DType } from '../core/dtype.js';
import { invalid, show } from '../core/errors.js';
import { type Shape, sameShape } from '../core/shape.js';
import * as graph from '../graph/build.js';
import { Node } from '../graph/node.js';
import { handlesIn } from '../tensor/handle.js';
import { callBack, currentOp, type OpWatcher, opWatchers } from '../tensor/op.js';
import { Tensor } from '../tensor/tensor.js';

/** The whole function becomes straight-line code in one shader. */
const MAX_TRACED_OPS = 512;

/** Applies a traced function to arguments of one shape, to which whatever it captured must broadcast. */
export type Traced = (args: readonly Node[]) => Node[];

/** A stand-in for an argument. */
export const symbol = (shape: Shape, dtype: DType): Node => new Node(shape, dtype, { kind: 'symbol' });

/** `results` and all that they are computed from, inputs first. It stops at nodes that have values of their own. */
export function recipeOf(results: readonly Node[]): Node[] {
  const found = new Set(results);
  for (const node of found) if (node.isSymbolic) for (const input of node.inputs) found.add(input);
  return [...found].sort((a, b) => a.id - b.id);
}

/** Refuses the first op that does more with a stand-in than work on each element by itself. */
function guard(tracer: string, shape: Shape): OpWatcher {
  return (_, __, result) => {
    const recipe = recipeOf(handlesIn(result).map(({ node }) => node)).filter((node) => node.isSymbolic);
    if (recipe.length > MAX_TRACED_OPS)
      throw invalid(`${tracer} can trace at most ${MAX_TRACED_OPS} steps of arithmetic.`);
    const odd = recipe.find(({ primitive: { kind } }) => kind !== 'map' && kind !== 'symbol');
    if (!odd) return;
    const cause =
      odd.primitive.kind === 'check'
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
  const recipe = recipeOf(results);
  if (recipe.some((node) => node.primitive.kind === 'symbol' && !symbols.includes(node))) {
    throw invalid(
      'the function uses an argument from another call of a traced function, which has no values.',
    );
  }
  const traced: Traced = (args) => {
    const values = new Map(symbols.map((node, i) => [node, args[i]]));
    const lookUp = (node: Node): Node => values.get(node) ?? graph.broadcast(node, args[0].shape);
    for (const node of recipe) {
      if (node.isSymbolic && node.primitive.kind === 'map')
        values.set(node, graph.map(node.primitive.op, ...node.inputs.map(lookUp)));
    }
    return results.map(lookUp);
  };
  return [traced, results.map(({ dtype }) => dtype)];
}
