/** Row pointers from a user: they start at 0, never decrease, and end at the number of values. */

import { outOfRange } from '../../engine/basics/errors.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { cast, counting } from '../../ops/creation/creation.js';
import { ensure } from '../../ops/indexing/ensure.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { type Indices, positionsNode } from '../../ops/indexing/indices.js';
import { clipByValue, maximum, sub } from '../../ops/math/arithmetic.js';
import { equal, less, logicalAnd, logicalOr, notEqual } from '../../ops/math/logic.js';
import { stored } from '../../ops/shapes/views.js';

/** A vector of at least one pointer as int32, checked now if it is on the host. `name` is the user's word for it. */
export function checkedSplits({ shape, values, node }: Indices, total: number, name: string): Tensor {
  const last = shape[0] - 1;
  const explain = (position: number, value: number, before: number): string => {
    if (position === 0 && value !== 0) return `${name} must start at 0, got ${value}.`;
    if (value < before)
      return `${name} must not decrease, but entry ${position} is ${value}, after ${before}.`;
    return `${name} must end at the number of values, ${total}, but entry ${position} is ${value}.`;
  };
  if (values) {
    for (let i = 0; i <= last; i++) {
      const before = values[Math.max(i - 1, 0)];
      if (values[0] !== 0 || values[i] < before || (i === last && values[i] !== total))
        throw outOfRange(explain(i, values[i], before));
    }
    return new Tensor(positionsNode(Int32Array.from(values), shape));
  }
  const splits = cast(new Tensor(node), 'int32');
  const positions = counting(shape[0]);
  const before = takeAt(splits, maximum(sub(positions, 1), 0));
  const misses = (position: number, value: number): Tensor =>
    logicalAnd(equal(positions, position), notEqual(splits, value));
  const broken = logicalOr(less(splits, before), logicalOr(misses(0, 0), misses(last, total)));
  return stored(ensure(clipByValue(splits, 0, total), broken, [splits, before], explain));
}
