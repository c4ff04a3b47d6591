/** Means of the values between splits. */

import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast } from '../../ops/creation/creation.js';
import { asInexact, roundedFor } from '../../ops/float-op.js';
import { diff } from '../../ops/indexing/pad.js';
import { div, maximum } from '../../ops/math/arithmetic.js';
import { exactMean, roundedMean } from '../../ops/math/integers.js';
import { where } from '../../ops/math/logic.js';
import { outgrowsFloat } from '../../ops/operands.js';
import { reshape } from '../../ops/shapes/views.js';
import { foldBetween } from './order.js';

/** A vector shaped to broadcast along the first axis of `like`. */
export const perRow = (vector: Tensor, like: Tensor): Tensor =>
  reshape(
    vector,
    like.shape.map((_, axis) => (axis ? 1 : vector.size)),
  );

/**
 * The sum of the rows of `values` from each split to the next, over its entry in the vector `counts`, or over one count for
 * all. Integers are summed as by the dense `mean`.
 */
export function meanBetween(splits: Tensor, values: Tensor, counts: Tensor | number): Tensor {
  const total = (terms: Tensor): Tensor => foldBetween('add', splits, terms);
  const divisors = typeof counts === 'number' ? counts : perRow(counts, values);
  if (values.dtype === 'int64') return cast(div(total(cast(values, 'float64')), divisors), 'float32');
  if (!outgrowsFloat(values.dtype) || values.size === 0)
    return roundedFor(div(total(asInexact(values)), divisors), values.dtype);
  const sizes = perRow(diff(splits), values);
  const exact = exactMean(values, total, values.shape[0], maximum(sizes, 1));
  return where(sizes, roundedMean(exact, asInexact(divisors)), div(0, divisors));
}
