/** Stand-ins for the arguments of a function that is being traced, and what has been computed from them. */

import type { DType } from '../../engine/basics/dtype.js';
import type { Shape } from '../../engine/basics/shape.js';
import { byAge, Node } from '../../engine/graph/node.js';
import { SYMBOL } from '../../engine/graph/primitive.js';

/** Applies a traced function to arguments of one shape, to which whatever it captured must broadcast. */
export type Traced = (args: readonly Node[]) => Node[];

/** A stand-in for an argument. */
export const symbol = (shape: Shape, dtype: DType): Node => new Node(shape, dtype, SYMBOL);

/** `results` and all that they are computed from, inputs first. It stops at nodes that have values of their own. */
export function tracedNodes(results: readonly Node[]): Node[] {
  const found = new Set(results);
  for (const node of found) if (node.isSymbolic) for (const input of node.inputs) found.add(input);
  return [...found].sort(byAge);
}
