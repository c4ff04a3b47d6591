/** The structure of a graph: all that its plan depends on, and none of its values. */
import type { Node } from '../graph/node.js';
import { byAge } from '../graph/node.js';
import type { Limits } from './kernel.js';
import { plannable } from './rules.js';

/** A graph's nodes in a fixed order, and a description that is equal for graphs that take the same plan. */
export interface Structure {
  /** The unevaluated nodes, oldest first, and then the evaluated ones that they read. Each knows its `position` until the next walk. */
  readonly nodes: readonly Node[];
  readonly pendingCount: number;

  readonly description: readonly unknown[];
  /** Equal for equal descriptions. */
  readonly hash: number;
}

let walks = 0;

/** The unevaluated nodes under `roots`, oldest first. Iterative, as chains can be very long. */
function pendingUnder(roots: readonly Node[], walk: number): Node[] {
  const found: Node[] = [];
  const meet = (node: Node): void => {
    if (node.storage || node.walk === walk) return;
    node.walk = walk;
    found.push(node);
  };
  for (const root of roots) meet(root);
  for (const { inputs, siblings } of found) {
    for (const input of inputs) meet(input);
    siblings?.forEach(meet);
  }
  return found.reverse().sort(byAge);
}

/** The structure of the graph under `roots`, which are unevaluated. */
export function structureOf(roots: readonly Node[], limits: Limits): Structure {
  const walk = ++walks;
  const nodes = pendingUnder(roots, walk);
  const pendingCount = nodes.length;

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
    node.position = position;
    description.push(node.primitive, key, node.dtype, position < pendingCount && node.wasFused);
    for (let i = 0; i < key.length; i++) hash = (Math.imul(hash, 31) + key.charCodeAt(i)) | 0;
    add(shape.length);
    for (let axis = 0; axis < shape.length; axis++) add(shape[axis]);
    add(node.siblings?.indexOf(node) ?? -1);
    add(inputs.length);
    for (const input of inputs) {
      if (input.walk !== walk) {
        input.walk = walk;
        input.position = nodes.push(input) - 1;
      }
      add(input.position);
    }
  }
  for (const root of roots) add(root.position);
  return { nodes, pendingCount, description, hash };
}
