/**
 * Repeated bools and bytes add up in their own dtype, so true and true is true, and bytes wrap. An op that widens the
 * values must therefore add up the repeats first.
 */
import { isIntegral, isPacked, widen } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast, counting, zeros } from '../../ops/creation/creation.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { unpermute } from '../../ops/indexing/take.js';
import { equal, where } from '../../ops/math/logic.js';
import { numberRuns, splitsOf } from '../../ops/order/groups.js';
import { foldBetween, merged } from './order.js';
import { factsOf, kept, Ordering, toSparse, withValues } from './pattern.js';
import type { SparseTensor } from './sparse-tensor.js';

const hasNarrowRepeats = (s: SparseTensor): boolean =>
  isIntegral(s.dtype) && isPacked(s.dtype) && !factsOf(s).unique;

/** The runs of equal coordinates, and a way from their order back to that of the entries. */
function runsIn(s: SparseTensor) {
  const axes = upTo(s.denseShape.length);
  const ordering = new Ordering(s, axes);
  const ids = kept(s, 'run numbers', () => numberRuns(axes.map((axis) => ordering.column(axis))));
  const splits = kept(s, 'run splits', () => splitsOf(ids, s.nnz));
  const restore = (sorted: Tensor): Tensor =>
    ordering.order ? unpermute(sorted, ordering.order, 0) : sorted;
  return { ordering, ids, splits, restore };
}

/** Whether each entry is the first with its coordinates, if `toWidenable` empties the others. */
export function leadingEntries(s: SparseTensor): Tensor | undefined {
  if (!hasNarrowRepeats(s)) return undefined;
  return kept(s, 'leading entries', () => {
    const { ids, splits, restore } = runsIn(s);
    return restore(equal(takeAt(splits, ids), counting(s.nnz)));
  });
}

/** `values` with zeros outside `leading`. An emptied entry must add nothing, even times infinity. */
export const onlyAt = (leading: Tensor | undefined, values: Tensor): Tensor =>
  leading ? where(leading, values, zeros([], values.dtype)) : values;

/** A user's sparse operand with values that may be cast: the first of narrow repeats has their sum, and the rest 0. */
export function toWidenable(s: unknown): SparseTensor {
  const own = toSparse(s);
  if (!hasNarrowRepeats(own)) return own;
  const { ordering, ids, splits, restore } = runsIn(own);
  const sums = foldBetween('add', splits, cast(ordering.arrange(own.values), widen(own.dtype)));
  return withValues(own, onlyAt(leadingEntries(own), cast(restore(takeAt(sums, ids)), own.dtype)));
}

/** The same for an op that may wait, and so can drop the rest. The caller owns `s`. */
export function* withoutNarrowRepeats(s: SparseTensor): Stages<SparseTensor> {
  return hasNarrowRepeats(s) ? yield* merged(s) : s;
}
