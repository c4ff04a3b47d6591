/** The structure of a graph: all that its plan depends on, and none of its values. */
import type { Node } from '../graph/node.js';
import { byAge } from '../graph/node.js';
import type { Limits } from './kernel.js';
import { plannable } from './rules.js';

/** A graph's nodes in a fixed order, and a description that is equal for graphs that take the same plan. */
export interface Structure {
  /** The unevaluated nodes, oldest first, and then the evaluated ones that they read. */
  readonly nodes: readonly Node[];
  readonly pendingCount: number;
  readonly positions: ReadonlyMap<Node, number>;
  readonly description: readonly unknown[];
  /** Equal for equal descriptions. */
  readonly hash: number;
}

/** The unevaluated nodes under `roots`, oldest first. Iterative, as chains can be very long. */
function pendingUnder(roots: readonly Node[]): Node[] {
  const found = new Set(roots);
  for (const { inputs, siblings } of found) {
    for (const input of inputs) if (!input.storage) found.add(input);
    if (siblings) for (const sibling of siblings) found.add(sibling);
  }
  return [...found].reverse().sort(byAge);
}

/** The structure of the graph under `roots`, which are unevaluated. */
export function structureOf(roots: readonly Node[], limits: Limits): Structure {
  const nodes = pendingUnder(roots);
  const pendingCount = nodes.length;
  const positions = new Map<Node, number>();
  const description: unknown[] = [limits];
  let hash = 0;
  const add = (count: number): void => {
    description.push(count);
    hash = (Math.imul(hash, 31) + count) | 0;
  };
  for (let position = 0; position < nodes.length; position++) {
    const node = nodes[position];
    const { shape, inputs } = node;
    const key = position < pendingCount ? plannable(node).key(node.params) : '';
    positions.set(node, position);
    description.push(node.primitive, key, node.dtype, position < pendingCount && node.wasFused);
    for (let i = 0; i < key.length; i++) hash = (Math.imul(hash, 31) + key.charCodeAt(i)) | 0;
    add(shape.length);
    for (let axis = 0; axis < shape.length; axis++) add(shape[axis]);
    add(node.siblings?.indexOf(node) ?? -1);
    add(inputs.length);
    for (const input of inputs) {
      if (!positions.has(input)) positions.set(input, nodes.push(input) - 1);
      add(positions.get(input) as number);
    }
  }
  for (const root of roots) add(positions.get(root) as number);
  return { nodes, pendingCount, positions, description, hash };
}
