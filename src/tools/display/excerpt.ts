/** The part of a tensor that a print shows. Only that part is computed and downloaded. */
import { rowMajor, sliceAxis, stridesOf } from '../../engine/basics/layout.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { RaggedTensor } from '../../kinds/ragged/ragged-tensor.js';
import { view } from '../../primitives/view/index.js';
import type { PrintOptions } from './options.js';
import type { Reading } from './reading.js';

/** The elements to show, in order. */
export interface Excerpt {
  readonly node: Node;
  /** The entries shown along each axis. */
  readonly shown: readonly number[];
  /** Whether each axis has a gap in its middle. */
  readonly gaps: readonly boolean[];
}

/** The whole of a small tensor, and both ends of each long axis of a large one. */
export function excerptOf(
  node: Node,
  { threshold, edgeItems }: Required<PrintOptions>,
  isLarge = node.size > threshold,
): Excerpt {
  const gaps = node.shape.map((length) => isLarge && length > 2 * edgeItems);
  if (!gaps.includes(true)) return { node, shown: node.shape, gaps };
  // The two ends of an axis are a view with one more axis, of length 2.
  const shape = node.shape.flatMap((length, axis) => (gaps[axis] ? [2, edgeItems] : [length]));
  const strides = stridesOf(node.shape).flatMap((stride, axis) =>
    gaps[axis] ? [(node.shape[axis] - edgeItems) * stride, stride] : [stride],
  );
  const shown = node.shape.map((length, axis) => (gaps[axis] ? 2 * edgeItems : length));
  return { node: view(node, { shape, strides, offset: 0 }), shown, gaps };
}

/** The positions that an excerpt shows along an axis of `length`. */
export const shownPositions = ({ shown, gaps }: Excerpt, axis: number, length: number): number[] =>
  upTo(shown[axis]).map((i) => (gaps[axis] && i >= shown[axis] / 2 ? length - shown[axis] + i : i));

/** The entries of `node` from `start` to before `end`. */
const entriesOf = (node: Node, start: number, end: number): Node =>
  view(node, sliceAxis(rowMajor(node.shape), 0, start, end - start));

/** What is shown of a ragged tensor: which of its rows, an excerpt of each, and their values one after another. */
export function* raggedExcerpt(
  { values: { node }, rowSplits: { node: splits }, rowCount }: RaggedTensor,
  options: Required<PrintOptions>,
): Reading<{ outer: Excerpt; rows: Excerpt[]; values: number[] }> {
  const isLarge = Math.max(node.size, rowCount) > options.threshold;
  const bounds = [0, 1].map((i) => excerptOf(entriesOf(splits, i, rowCount + i), options, isLarge));
  const [starts, ends, whole] = yield [...bounds.map((bound) => bound.node), ...(isLarge ? [] : [node])];
  const rows = Array.from(starts, (start, i) => excerptOf(entriesOf(node, start, ends[i]), options, isLarge));
  const parts = whole ? [whole] : yield rows.map((row) => row.node);
  return { outer: bounds[0], rows, values: parts.flatMap((part) => [...part]) };
}
