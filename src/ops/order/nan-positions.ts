/** The positions of extremes among values that may be NaN. */

import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { ensure } from '../indexing/ensure.js';
import { equal, isNaN as isNan } from '../math/logic.js';
import { argMax, type Reduction } from '../math/reduction.js';
import { nanMax, nanMin } from '../math/statistics.js';
import { alongOrFlat } from '../shapes/views.js';

const positionOf = (name: string, extreme: Reduction) =>
  op(name, (x: TensorLike, axis?: number | null): Tensor => {
    const [values, along] = alongOrFlat(x, axis);
    const best = extreme(values, along, true);
    const explain = (slice: number): string =>
      `each slice must hold a number, but slice ${slice} is all NaN.`;
    return ensure(argMax(equal(values, best), along), isNan(best), [], explain);
  });

/** The first position of the smallest number along `axis`, or with none in `x` flattened. A slice of only NaN rejects the read. */
export const nanArgMin = positionOf('nanArgMin', nanMin);
/** The first position of the largest number along `axis`, or with none in `x` flattened. A slice of only NaN rejects the read. */
export const nanArgMax = positionOf('nanArgMax', nanMax);
