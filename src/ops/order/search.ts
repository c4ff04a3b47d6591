/** Finding values in sorted lists and in sets. */
import { oneOf } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { sameShape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { fill } from '../creation/creation.js';
import { takeAt } from '../indexing/gather.js';
import { maximum, minimum } from '../math/arithmetic.js';
import { type Comparable, comparable } from '../math/comparable.js';
import {
  equal,
  greaterEqual,
  isNaN as isNan,
  less,
  lessEqual,
  logicalAnd,
  logicalNot,
  notEqual,
  where,
} from '../math/logic.js';
import { sum } from '../math/reduction.js';
import { flatten, reshape } from '../shapes/views.js';
import { countBelow, keysBelow, keysOf, orderBy } from './keys.js';

function placesIn(sorted: Tensor, needles: Tensor, right: boolean): Tensor {
  if (sorted.rank === 1) return reshape(countBelow(sorted, flatten(needles), right), needles.shape);
  if (sorted.rank === 0 || !sameShape(sorted.shape.slice(0, -1), needles.shape.slice(0, -1))) {
    throw invalid(
      `the sequence must be a vector, or agree with the values on all axes but the last, got shapes ${show(sorted.shape)} and ${show(needles.shape)}.`,
    );
  }
  return countBelow(sorted, needles, right);
}

/**
 * Where each of `values` would go in `sortedSequence` to keep it sorted: before its equals, or with `'right'` after
 * them. A vector serves values of any shape; otherwise each row along the last axis serves its own row of values.
 */
export const searchSorted = op(
  'searchSorted',
  (sortedSequence: TensorLike, values: TensorLike, side: 'left' | 'right' = 'left'): Tensor => {
    const right = oneOf('side', side, ['left', 'right']) === 'right';
    // Rounded this way, a fraction keeps its place among the integers. Only what is beyond their range is left to mend.
    const [sorted, needles] = comparable(
      sortedSequence,
      values,
      right ? ['ceil', 'floor'] : ['floor', 'ceil'],
    );
    const places = placesIn(keysOf(sorted.value).keys, keysOf(needles.value).keys, right);
    const count = (entries: Tensor): Tensor => sum(entries, -1, entries.rank > 1);
    if (sorted.rest) {
      return right
        ? minimum(places, count(lessEqual(sorted.rest, 0)))
        : maximum(places, count(less(sorted.rest, 0)));
    }
    if (!needles.rest) return places;
    return right
      ? where(less(needles.rest, 0), 0, places)
      : where(lessEqual(needles.rest, 0), places, sorted.value.shape[sorted.value.rank - 1]);
  },
);

/** `searchSorted` on the left: the first place whose value is not below. */
export const lowerBound = op(
  'lowerBound',
  (sortedSequence: TensorLike, values: TensorLike): Tensor => searchSorted(sortedSequence, values),
);
/** `searchSorted` on the right: the first place whose value is above. */
export const upperBound = op(
  'upperBound',
  (sortedSequence: TensorLike, values: TensorLike): Tensor => searchSorted(sortedSequence, values, 'right'),
);

/** For each of `wanted`, its first position among the flattened `keys`, or -1. */
function find(keys: Comparable, wanted: Comparable): Tensor {
  const { shape } = wanted.value;
  if (keys.value.size === 0) return fill(shape, -1, 'int32');
  const [listed, values] = [keysOf(flatten(keys.value)), flatten(wanted.value)];
  const isRounded = keys.rest && notEqual(flatten(keys.rest), 0);
  // A key that was rounded goes behind those that truly have its value.
  const order = orderBy(isRounded ? [listed, keysBelow(isRounded, 2)] : [listed], 0);
  const sorted = takeAt(listed.keys, order);
  const needles = keysOf(values).keys;
  const places = minimum(countBelow(sorted, needles), keys.value.size - 1);
  const positions = takeAt(order, places);
  const isFalse = isRounded
    ? takeAt(isRounded, positions)
    : wanted.rest
      ? notEqual(flatten(wanted.rest), 0)
      : isNan(values);
  const found = logicalAnd(equal(takeAt(sorted, places), needles), logicalNot(isFalse));
  return reshape(where(found, positions, -1), shape);
}

/** For each value of `x`, its first position in the vector `keys`, or -1. NaN is never found. */
export const indexOf = op('indexOf', (keys: TensorLike, x: TensorLike): Tensor => {
  const [list, values] = comparable(keys, x);
  if (list.value.rank !== 1) throw invalid(`keys must be a vector, got shape ${show(list.value.shape)}.`);
  return find(list, values);
});

/** Whether each value of `x` is among those of `set`, which may have any shape. NaN is never found. */
export const isin = op('isin', (x: TensorLike, set: TensorLike | ReadonlySet<number | bigint>): Tensor => {
  const [values, members] = comparable(x, set instanceof Set ? [...set] : (set as TensorLike));
  return greaterEqual(find(members, values), 0);
});
