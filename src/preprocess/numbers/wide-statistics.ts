/** Statistics of columns of 32-bit integers or doubles on the device. Extremes and ranks are exact. */

import { dtypes } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { where } from '../../ops/math/logic.js';
import { fold, sum } from '../../ops/math/reduction.js';
import { distancesFrom, nearestIn, type WideMatrix } from '../data/wide.js';
import { type Extent, floatMoments, type Moment, type Ranges, rankedIn } from './float-statistics.js';

/** The values, with an end of their dtype in the gaps. */
const padded = ({ values, gaps }: WideMatrix, end: 'lowest' | 'highest'): Tensor =>
  gaps ? where(gaps.mask, dtypes[values.dtype][end], values) : values;

function* gapCounts({ values, gaps }: WideMatrix): Stages<number[]> {
  return gaps ? Array.from((yield [sum(gaps.mask, 0)])[0]) : upTo(values.shape[1]).fill(0);
}

/** The count and the extremes of each column. */
export function* wideExtents(block: WideMatrix): Stages<Extent[]> {
  const [rowCount] = block.values.shape;
  const [lows, highs] = yield [
    fold('min', padded(block, 'highest').node, [0]),
    fold('max', padded(block, 'lowest').node, [0]),
  ];
  return (yield* gapCounts(block)).map((gapCount, i) => {
    const fill = block.gaps?.fills[i] ?? Number.NaN;
    const filled = Number.isNaN(fill) ? 0 : gapCount;
    const ends = [...(gapCount < rowCount ? [lows[i], highs[i]] : []), ...(filled ? [fill] : [])];
    return { count: rowCount - gapCount + filled, min: Math.min(...ends), max: Math.max(...ends) };
  });
}

/** A first mean is the origin for the second, so that what is rounded is small even beside an outlier. */
export function* wideMoments(block: WideMatrix, { count, min, max }: Ranges): Stages<Moment[]> {
  function* around(origins: readonly number[]): Stages<Moment[]> {
    const [low, high] = [min, max].map((ends) => ends.map((end, i) => end - origins[i]));
    const found = yield* floatMoments(distancesFrom(block, origins), { count, min: low, max: high });
    return found.map(({ mean, variance }, i) => ({ mean: origins[i] + mean, variance }));
  }
  return yield* around((yield* around(min)).map(({ mean }) => nearestIn(block.values.dtype, mean)));
}

/** For each column the values at its own positions in ascending order. */
export function* wideRanked(block: WideMatrix, ranks: readonly (readonly number[])[]): Stages<number[][]> {
  const { values, gaps } = block;
  if (!gaps) return yield* rankedIn(values, ranks);
  const counts = yield* gapCounts(block);
  // The fills go in somewhere among the values, and push those above them back by their number.
  const both = ranks.map((list, i) => list.flatMap((rank) => [rank, Math.max(rank - counts[i], 0)]));
  const found = yield* rankedIn(padded(block, 'highest'), both);
  return ranks.map((list, i) =>
    list.map((rank, j) => {
      const unmoved = rank < values.shape[0] - counts[i] ? found[i][2 * j] : Infinity;
      const moved = rank < counts[i] ? -Infinity : found[i][2 * j + 1];
      return Number.isNaN(gaps.fills[i]) ? unmoved : Math.min(Math.max(gaps.fills[i], moved), unmoved);
    }),
  );
}
