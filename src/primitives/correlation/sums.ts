/** Stretches of a signal along its last axis, and sums of products with them. The products fuse into the sums. */
import { stridesOf } from '../../engine/basics/layout.js';
import { replaced } from '../../engine/basics/lists.js';
import { type Shape, upTo } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { stretch } from '../formulas.js';
import * as graph from '../index.js';
import { MOST_PRODUCTS } from './tuning.js';

/** The length of the last axis. */
export const lengthOf = ({ shape }: { readonly shape: Shape }): number => shape[shape.length - 1];

/** `count` values from `start`, which may reach past either end. There they are `filler`. */
export function excerpt(x: Node, start: number, count: number, filler = graph.constant(0, x.dtype)): Node {
  const last = x.shape.length - 1;
  const first = Math.max(start, 0);
  const inside = stretch(x, last, first, Math.max(Math.min(start + count, x.shape[last]) - first, 0));
  const before = x.shape.map((_, axis) => (axis === last ? first - start : 0));
  return graph.pad(inside, before, replaced(x.shape, last, count), filler);
}

/** The view `[…, count, length]` of stretches that start `step` apart. */
export function framesOf(x: Node, count: number, length: number, step: number, offset = 0): Node {
  const last = x.shape.length - 1;
  const strides = replaced(stridesOf(x.shape), last, step, 1);
  return graph.view(x, { shape: replaced(x.shape, last, count, length), strides, offset });
}

/** Sums `products(first, count)` along their last axis, and joins the sums along `axis`, whose `total` entries have `size` products each. */
export function sumInParts(
  total: number,
  size: number,
  axis: number,
  products: (first: number, count: number) => Node,
): Node {
  const most = Math.max(Math.floor(MOST_PRODUCTS / (size || 1)), 1);
  const parts = upTo(Math.ceil(total / most) || 1).map((i) => {
    const terms = products(i * most, Math.min(most, total - i * most));
    return graph.reshape(graph.reduce('sum', terms, [terms.shape.length - 1]), terms.shape.slice(0, -1));
  });
  return graph.concat(parts, axis);
}
