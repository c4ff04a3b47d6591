/** A tensor too large for a host copy still leaves the few values that a print shows, once it has been read. */

import type { TypedArray } from '../../engine/basics/dtype.js';
import { dtypes } from '../../engine/basics/dtype.js';
import { HOST_COPY_BYTES } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import { type Excerpt, excerptOf, shownPositions } from './excerpt.js';
import { resolvePrintOptions } from './options.js';

const MAX_EDGE_VALUES = 4096;

const edges = new WeakMap<Node, [shown: string, values: number[]]>();

/** Notes what a print with the present defaults would show of `values`, which are those of `node`. */
export function keepEdges(node: Node, values: TypedArray): void {
  if (node.bytes <= HOST_COPY_BYTES) return;
  const excerpt = excerptOf(node, resolvePrintOptions());
  if (excerpt.node.size > MAX_EDGE_VALUES) return;
  const positions = node.shape.reduce(
    (outer, length, axis) =>
      outer.flatMap((start) => shownPositions(excerpt, axis, length).map((i) => start * length + i)),
    [0],
  );
  const { lanes } = dtypes[node.dtype];
  edges.set(node, [
    `${excerpt.shown}`,
    positions.flatMap((position) => [...values.subarray(position * lanes, (position + 1) * lanes)]),
  ]);
}

/** The values of an excerpt of `node`, if they were kept. */
export function keptEdges(node: Node, { shown }: Excerpt): number[] | undefined {
  const kept = edges.get(node);
  return kept?.[0] === `${shown}` ? kept[1] : undefined;
}
