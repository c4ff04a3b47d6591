/** Finding each value's bin among the edges of its column. */
import { dtypes, isFloat } from '../../engine/basics/dtype.js';
import { bitsOfFloat, floatOfBits } from '../../engine/basics/words.js';
import { checkSize } from '../../engine/graph/node.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast, tensor } from '../../ops/creation/creation.js';
import { minimum } from '../../ops/math/arithmetic.js';
import { isNaN as isNan, where } from '../../ops/math/logic.js';
import { upperBound } from '../../ops/order/search.js';
import { transpose } from '../../ops/shapes/views.js';
import { type Block, mapBlocks, roundedBlocks } from '../data/blocks.js';
import { blocksOf, type Frame } from '../data/frame.js';
import { isFloat32, looksRounded, mayRound } from '../data/rounding.js';
import { nearestIn, withGaps } from '../data/wide.js';

type Edges = readonly number[];

/** Whether the edges are neither ids nor times, and each bin is at least `steps` steps of float32 wide. */
export const hasWideBins = (edges: Edges, steps: number): boolean =>
  edges.every(
    (edge, i) => mayRound(edge) && (i === 0 || edge - edges[i - 1] >= Math.abs(edge) * steps * 2 ** -23),
  );

/**
 * Whether the edges come from float32 values, or may and would lose little by it. Host values are then rounded too, or
 * a 0.1 would fall below the edge that it made.
 */
export function isBinnedInFloat32(edges: Edges): boolean {
  const ends = [edges[0], edges[edges.length - 1]];
  return ends.every(isFloat32) && (ends.some(looksRounded) || hasWideBins(edges, 2 ** 8));
}

/** The least float32 that is not below `edge`: a float32 reaches one just when it reaches the other. */
function roundUp(edge: number): number {
  const nearest = Math.fround(edge);
  return nearest >= edge ? nearest : floatOfBits(bitsOfFloat(nearest) + (edge > 0 ? 1 : -1));
}

function binFinder(edges: Edges): (value: number) => number {
  const rounds = isBinnedInFloat32(edges);
  return (given) => {
    const value = rounds ? Math.fround(given) : given;
    let [low, high] = [0, edges.length - 2];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (edges[middle] <= value) low = middle;
      else high = middle - 1;
    }
    return Number.isNaN(value) ? value : low;
  };
}

/** How many of its column's `bounds` each value reaches, in float32. `padding` must sort last. */
function countReached(x: Tensor, bounds: readonly Edges[], padding: number): Tensor {
  const shape = [bounds.length, bounds.reduce((most, { length }) => Math.max(most, length), 1)];
  const table = new Float64Array(checkSize(shape, x.dtype)).fill(padding);
  for (const [i, list] of bounds.entries()) table.set(list, i * shape[1]);
  return cast(transpose(upperBound(tensor(table, shape, x.dtype), transpose(x))), 'float32');
}

/** The number of each value's bin in float32, and NaN for NaN. A value on an edge is in the upper bin. */
export function binsOf(frame: Frame, edges: readonly Edges[]): Tensor {
  const inner = edges.map((list) => list.slice(1, -1));
  const bins = mapBlocks<Block>(blocksOf(frame), {
    host: (values, place) => values.map(binFinder(edges[place])),
    floats(x, share) {
      const bounds = share(inner).map((list) => list.map(roundUp));
      return where(isNan(x), x, countReached(x, bounds, Number.NaN));
    },
    wide(block, share) {
      const { dtype } = block.values;
      const { highest } = dtypes[dtype];
      const bounds = share(inner).map((list) =>
        list
          .filter((edge) => edge <= highest)
          .map((edge) => nearestIn(dtype, isFloat(dtype) ? edge : Math.ceil(edge))),
      );
      // The highest integer reaches the padding too.
      const lasts = bounds.map(({ length }) => length);
      const found = minimum(countReached(block.values, bounds, highest), lasts);
      const own = share(edges);
      return withGaps(block, found, (fill, place) => binFinder(own[place])(fill));
    },
  });
  return roundedBlocks(bins, frame.rowCount);
}
