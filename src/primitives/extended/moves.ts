/** Sorts, searches, masks and scatters in the extended dtypes. Keys of 64 bits are int64. */

import { dtypes, isComplex, isExtended } from '../../engine/basics/dtype.js';
import { Node } from '../../engine/graph/node.js';
import * as graph from '../index.js';
import type { WriteMode } from '../scatter/index.js';
import { combineInRuns } from '../scatter/index.js';
import type { SortParams } from '../sort/index.js';
import { spellings } from '../spellings.js';
import { takeAlong } from './trees.js';

const { add, sub, mul, minimum, where, equal, less, xor } = spellings;

/** The words of each value, as nodes that every kernel takes. */
export function wordsOf(x: Node): Node[] {
  if (!isExtended(x.dtype)) return [x];
  const ops = isComplex(x.dtype) ? (['real', 'imag'] as const) : (['lowWord', 'highWord'] as const);
  return ops.slice(0, dtypes[x.dtype].lanes).map((op) => graph.map(op, x));
}

/** A sort: of the positions, by one word of the keys after the other. */
export function composeSort(
  { params: { axis, bits }, shape }: Node<SortParams>,
  keys: Node,
  values: Node,
): Node {
  const positions = graph.coordinates(shape, axis);
  if (!isExtended(keys.dtype)) return takeAlong(values, graph.sort(keys, positions, axis, bits), axis);
  const [low, high] = wordsOf(keys);
  const byLow = graph.sort(low, positions, axis);
  return takeAlong(values, graph.sort(takeAlong(xor(high, 2 ** 31), byLow, axis), byLow, axis), axis);
}

/** A binary search, written out. */
export function composeSearch({ params: right, shape }: Node<boolean>, sorted: Node, needles: Node): Node {
  const last = shape.length - 1;
  const length = sorted.shape[last];
  const keys = graph.buffered(sorted);
  let passed = graph.constant(0, 'int32', shape);
  for (let leap = 2 ** (31 - Math.clz32(length)); leap >= 1; leap /= 2) {
    const reached = minimum(add(passed, leap), length);
    passed = where(
      graph.map(right ? 'lessEqual' : 'less', takeAlong(keys, sub(reached, 1), last), needles),
      reached,
      passed,
    );
  }
  return passed;
}

/** A mask: of the positions. */
export const composeCompact = ({ size }: Node, ends: Node, chosen: Node, values: Node): Node =>
  graph.pick(values, graph.compact(ends, chosen, graph.iota([chosen.size]), size));

/** A scatter: of words, where they do not affect each other, so that it can still be done in place. */
export function composeScatter(node: Node<WriteMode>, base: Node, positions: Node, updates: Node): Node {
  const { params: mode, shape, dtype } = node;
  if (mode !== 'set' && mode !== 'setDistinct' && !(mode === 'add' && isComplex(dtype)))
    return combineInRuns(mode, base, positions, updates);
  const words = wordsOf(updates);
  const pairs = [updates.size, words.length];
  const word = graph.coordinates(pairs, 1);
  const [places, low, high = low] = [positions, ...words].map((x) =>
    graph.alongAxis(graph.reshape(x, [updates.size]), pairs, 0),
  );
  const wordPlaces = where(less(places, 0), -1, add(mul(places, words.length), word));
  return new Node(shape, dtype, node.primitive, mode, [base, wordPlaces, where(equal(word, 0), low, high)]);
}
