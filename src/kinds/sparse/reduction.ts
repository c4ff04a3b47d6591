/** Reductions, in which the zeros that are not stored count, and `softmax`, in which they do not. */

import { flag } from '../../engine/basics/arguments.js';
import { widen } from '../../engine/basics/dtype.js';
import { invalid } from '../../engine/basics/errors.js';
import { type Axes, collapsed, otherAxes, resolveAxes, sizeOf, upTo } from '../../engine/basics/shape.js';
import { checkSize, MAX_SIZE } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast, zeros } from '../../ops/creation/creation.js';
import { roundedFor } from '../../ops/float-op.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { diff } from '../../ops/indexing/pad.js';
import { unpermute } from '../../ops/indexing/take.js';
import { div, maximum, minimum } from '../../ops/math/arithmetic.js';
import { gap } from '../../ops/math/integers.js';
import { less, where } from '../../ops/math/logic.js';
import { exp } from '../../ops/math/math.js';
import { numberRuns, splitsOf } from '../../ops/order/groups.js';
import { reshape } from '../../ops/shapes/views.js';
import { meanBetween } from './means.js';
import { foldBetween } from './order.js';
import { kept, Ordering, toUniqueSparse, withValues } from './pattern.js';
import { toWidenable } from './repeats.js';
import type { SparseTensor } from './sparse-tensor.js';

/** A reduction over `axis`, by default over all axes. The result is dense, and the same on every run. */
export type SparseReduction = (s: SparseTensor, axis?: Axes, keepDims?: boolean) => Tensor;

/** `fold` gets the values in the order of the results, where each result's start, and the elements in each. */
const reduction = (
  name: string,
  accept: (s: unknown) => SparseTensor,
  fold: (values: Tensor, splits: Tensor, count: number) => Tensor,
): SparseReduction =>
  op(`sparse.${name}`, (s: SparseTensor, axis?: Axes, keepDims: boolean = false) => {
    const own = accept(s);
    const shape = own.denseShape;
    const axes = resolveAxes(axis, shape);
    const others = otherAxes(shape, axes);
    const result = flag('keepDims', keepDims) ? collapsed(shape, axes) : others.map((i) => shape[i]);
    checkSize(result, own.dtype);
    const ordering = new Ordering(own, others);
    return reshape(
      fold(ordering.arrange(own.values), ordering.splits(), sizeOf(axes.map((i) => shape[i]))),
      result,
    );
  });

/** The sum. */
export const sum: SparseReduction = reduction('sum', toWidenable, (values, splits) =>
  foldBetween('add', splits, cast(values, widen(values.dtype))),
);

/** The mean over all elements, stored or not. */
export const mean: SparseReduction = reduction('mean', toWidenable, (values, splits, count) =>
  meanBetween(splits, values, count),
);

const extreme = (name: 'min' | 'max'): SparseReduction =>
  reduction(name, toUniqueSparse, (values, splits, count) => {
    if (count === 0) throw invalid('there is no value to pick along an axis of length 0.');
    const stored = foldBetween(name, splits, values);
    return where(
      less(diff(splits), Math.min(count, MAX_SIZE)),
      (name === 'min' ? minimum : maximum)(stored, 0),
      stored,
    );
  });

/** The smallest element, which is at most 0 wherever one is not stored. It needs unique coordinates. */
export const min: SparseReduction = extreme('min');
/** The largest element, which is at least 0 wherever one is not stored. It needs unique coordinates. */
export const max: SparseReduction = extreme('max');

/** The softmax of the stored values along the last axis, as in TensorFlow. It needs unique coordinates. */
export const softmax = op('sparse.softmax', (s: SparseTensor): SparseTensor => {
  const own = toUniqueSparse(s);
  const axes = upTo(own.denseShape.length - 1);
  const ordering = new Ordering(own, axes);
  // Only rows with entries are numbered, as all the rows may be too many to list.
  const rows = axes.length
    ? kept(own, 'row numbers', () => numberRuns(axes.map((axis) => ordering.column(axis))))
    : zeros([own.nnz], 'int32');
  const splits = kept(own, 'numbered splits', () =>
    splitsOf(rows, Math.min(sizeOf(own.denseShape.slice(0, -1)), own.nnz)),
  );
  const logits = ordering.arrange(own.values);
  const weights = exp(gap(logits, takeAt(foldBetween('max', splits, logits), rows)));
  const shares = roundedFor(div(weights, takeAt(foldBetween('add', splits, weights), rows)), own.dtype);
  return withValues(own, ordering.order ? unpermute(shares, ordering.order, 0) : shares);
});
