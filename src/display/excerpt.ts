/** The part of a tensor that a print shows. Only that part is computed and downloaded. */
import { stridesOf } from '../core/layout.js';
import { view } from '../graph/build.js';
import type { Node } from '../graph/node.js';
import type { PrintOptions } from './options.js';

/** The elements to show, in order. */
export interface Excerpt {
  readonly node: Node;
  /** The entries shown along each axis. */
  readonly shown: readonly number[];
  /** Whether each axis has a gap in its middle. */
  readonly gaps: readonly boolean[];
}

/** The whole of a small tensor, and both ends of each long axis of a large one. */
export function excerptOf(node: Node, { threshold, edgeItems }: Required<PrintOptions>): Excerpt {
  const gaps = node.shape.map((length) => node.size > threshold && length > 2 * edgeItems);
  if (!gaps.includes(true)) return { node, shown: node.shape, gaps };
  // The two ends of an axis are a view with one more axis, of length 2.
  const shape = node.shape.flatMap((length, axis) => (gaps[axis] ? [2, edgeItems] : [length]));
  const strides = stridesOf(node.shape).flatMap((stride, axis) =>
    gaps[axis] ? [(node.shape[axis] - edgeItems) * stride, stride] : [stride],
  );
  const shown = node.shape.map((length, axis) => (gaps[axis] ? 2 * edgeItems : length));
  return { node: view(node, { shape, strides, offset: 0 }), shown, gaps };
}
