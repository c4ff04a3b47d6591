/** Folds and scans by any associative function, as trees of elementwise kernels. They take linear work, in a fixed order. */

import { rowMajor, sliceAxis } from '../../engine/basics/layout.js';
import { replaced } from '../../engine/basics/lists.js';
import { upTo } from '../../engine/basics/shape.js';
import { TREE_FAN_IN } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import type { ScalarOpName } from '../../engine/graph/scalar-ops.js';
import { apply } from '../formulas.js';
import * as graph from '../index.js';

/** `x` made `length` long on `axis`, by `filler` after it, or with `first` before it. */
export const extendedTo = (x: Node, axis: number, length: number, filler: Node, first = 0): Node =>
  graph.pad(
    x,
    x.shape.map((_, other) => (other === axis ? first : 0)),
    replaced(x.shape, axis, length),
    filler,
  );

/** `x` cut into `count` equal stretches along `axis`. The last are filled up with `neutral`. */
export function stretchesOf(x: Node, axis: number, count: number, neutral: number): Node[] {
  const length = Math.ceil(x.shape[axis] / count);
  const whole = extendedTo(x, axis, count * length, graph.constant(neutral, x.dtype));
  return upTo(count).map((i) =>
    graph.view(whole, sliceAxis(rowMajor(whole.shape), axis, i * length, length)),
  );
}

/** Folds one axis, which stays with length 1. */
export function foldByTree(op: ScalarOpName, neutral: number, x: Node, axis: number): Node {
  const length = x.shape[axis];
  const count = length <= 2 * TREE_FAN_IN ? length : TREE_FAN_IN;
  const folded = stretchesOf(x, axis, count, neutral).reduce((total, term) => graph.map(op, total, term));
  return count === length ? folded : foldByTree(op, neutral, graph.buffered(folded), axis);
}

/** `source` at `indices` along `axis`. They have the shape of the result, which is that of `source` on the other axes. */
export function takeAlong(source: Node, indices: Node, axis: number): Node {
  const { strides } = rowMajor(source.shape);
  const layout = { shape: indices.shape, strides: replaced(strides, axis, 0), offset: 0 };
  return graph.gather(source, layout, [{ indices, stride: strides[axis], bound: source.shape[axis] }]);
}

/** Joins an earlier tuple with a later one. */
export type Join = (earlier: readonly Node[], later: readonly Node[]) => Node[];

/** The running joins along `axis`: those of pairs give every second one, and each of the others is one more join. */
export function scanByTree(join: Join, items: readonly Node[], axis: number): readonly Node[] {
  const { shape } = items[0];
  const half = shape[axis] >> 1;
  if (half === 0) return items;
  const [evens, odds] = [0, 1].map((start) =>
    items.map((x) => graph.view(x, sliceAxis(rowMajor(shape), axis, start, half, 2))),
  );
  const ofPairs = scanByTree(join, join(evens, odds).map(graph.buffered), axis).map(graph.buffered);
  const step = graph.coordinates(shape, axis);
  const pair = apply('rightShift', apply('maximum', apply('sub', step, 1), 0), 1);
  const before = ofPairs.map((x) => takeAlong(x, pair, axis));
  const [isOdd, isFirst] = [graph.cast(apply('bitwiseAnd', step, 1), 'bool'), apply('equal', step, 0)];
  return join(before, items).map((joined, i) =>
    apply('where', isOdd, before[i], apply('where', isFirst, items[i], joined)),
  );
}
