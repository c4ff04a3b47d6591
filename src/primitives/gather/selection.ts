/**
 * Every way of indexing comes down to a selection: a layout, moved by the values of some index arrays. Reading it is
 * one gather, and writing to it one scatter. No grid of indices is ever stored.
 */

import { type Layout, quotientTerms, rowMajor } from '../../engine/basics/layout.js';
import { type Shape, sizeOf } from '../../engine/basics/shape.js';
import { MAX_SIZE, type Node } from '../../engine/graph/node.js';
import * as graph from '../index.js';

/** In-bounds indices into one axis of the source, or row-major positions in `span` axes from that one on. */
export interface AxisIndices {
  readonly axis: number;
  readonly span?: number;
  readonly indices: Node;
}

/** Some elements of a source, in a shape of their own. */
export interface Selection {
  readonly layout: Layout;
  readonly lookups: readonly graph.IndexedLookup[];
}

/**
 * Builds a selection from a source of shape `source`. The indices of each of `picks` broadcast to the axes of
 * `layout` that end just before axis `end`.
 */
export function select(
  source: Shape,
  layout: Layout,
  picks: readonly AxisIndices[] = [],
  end = layout.shape.length,
): Selection {
  const { strides } = rowMajor(source);
  const trailing = layout.shape.slice(end).map(() => 1);
  const lookups = picks.map(({ axis, span = 1, indices }) => ({
    indices: graph.broadcast(graph.reshape(indices, [...indices.shape, ...trailing]), layout.shape),
    stride: strides[axis + span - 1],
    bound: sizeOf(source.slice(axis, axis + span)),
  }));
  return { layout, lookups };
}

/** `layout` with the axes from `start` to before `end` replaced by `block`, along which only indices move. */
export function withIndexAxes(
  { shape, strides, offset }: Layout,
  start: number,
  end: number,
  block: Shape,
): Layout {
  return {
    shape: [...shape.slice(0, start), ...block, ...shape.slice(end)],
    strides: [...strides.slice(0, start), ...block.map(() => 0), ...strides.slice(end)],
    offset,
  };
}

/** The selected elements. */
export const readSelection = (source: Node, { layout, lookups }: Selection): Node =>
  graph.gather(source, layout, lookups);

/** The row-major position in the source of each selected element. */
export function positionsOf({ layout, lookups }: Selection): Node {
  const fixed = graph.view(graph.iota([MAX_SIZE]), layout);
  if (lookups.length === 0) return fixed;
  const moved = graph.displacement(lookups);
  return layout.offset === 0 && quotientTerms(layout).length === 0 ? moved : graph.map('add', moved, fixed);
}
