/** Runs of items that lie end to end, as the repeats of an entry and the rows of a ragged or sparse tensor do. */
import { outOfRange } from '../../engine/basics/errors.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast, counting } from '../creation/creation.js';
import { takeAt } from '../indexing/gather.js';
import { add, sub } from '../math/arithmetic.js';
import { cumsum } from '../math/cumulative.js';
import { fold, sum } from '../math/reduction.js';
import { countBelow } from '../order/keys.js';
import { stretchOf } from '../shapes/views.js';

/** For each of `total` items, the run that it lies in. `ends` has the int32 end of each run. */
export const runsOf = (ends: Tensor, total: number): Tensor =>
  // Searching all but the last end keeps the result in bounds, even if a failed check has spoilt the ends.
  countBelow(stretchOf(ends, 0, 0, Math.max(ends.size - 1, 0)), counting(total), true);

/** Reads the sum and the largest of a vector of counts, none of them negative. It refuses a sum that wraps. */
export function* readTotal(counts: Tensor): Stages<[total: number, largest: number]> {
  const [[exact], [rough], [largest]] = yield [
    sum(counts),
    sum(cast(counts, 'float32')),
    fold('max', counts.node, [0]),
  ];
  if (rough < 1.5 * MAX_SIZE && exact >= 0) return [exact, Math.max(largest, 0)];
  throw outOfRange(
    `the result would have about ${rough} entries, but the most that a tensor can have is ${MAX_SIZE}.`,
  );
}

/** Lays ranges end to end. For each of their `total` items it gives the range that it is in, and the item itself. */
export function expandRanges(
  starts: Tensor,
  lengths: Tensor,
  total: number,
): [ranges: Tensor, items: Tensor] {
  const ends = cumsum(lengths);
  const ranges = runsOf(ends, total);
  return [ranges, add(counting(total), takeAt(sub(add(starts, lengths), ends), ranges))];
}
