/** Finding values in sorted lists and in sets. */
import { oneOf } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { sameShape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { fill } from '../creation/creation.js';
import { takeAt } from '../indexing/gather.js';
import { minimum } from '../math/arithmetic.js';
import { equal, greaterEqual, isNaN as isNan, logicalAnd, logicalNot, where } from '../math/logic.js';
import { inCommonDType } from '../operands.js';
import { flatten, reshape } from '../shapes/views.js';
import { countBelow, keysOf, sortBy } from './keys.js';

const comparable = (...operands: TensorLike[]): Tensor[] =>
  inCommonDType(operands).map((node) => new Tensor(node));

/**
 * Where each of `values` would go in `sortedSequence` to keep it sorted: before its equals, or with `'right'` after
 * them. A vector serves values of any shape; otherwise each row along the last axis serves its own row of values.
 */
export const searchSorted = op(
  'searchSorted',
  (sortedSequence: TensorLike, values: TensorLike, side: 'left' | 'right' = 'left'): Tensor => {
    const right = oneOf('side', side, ['left', 'right']) === 'right';
    const [sorted, needles] = comparable(sortedSequence, values).map((x) => keysOf(x).keys);
    if (sorted.rank === 1) return reshape(countBelow(sorted, flatten(needles), right), needles.shape);
    if (sorted.rank === 0 || !sameShape(sorted.shape.slice(0, -1), needles.shape.slice(0, -1))) {
      throw invalid(
        `the sequence must be a vector, or agree with the values on all axes but the last, got shapes ${show(sorted.shape)} and ${show(needles.shape)}.`,
      );
    }
    return countBelow(sorted, needles, right);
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

/** For each value of `x`, its first position in the vector `keys`, or -1. NaN is never found. */
export const indexOf = op('indexOf', (keys: TensorLike, x: TensorLike): Tensor => {
  const [list, values] = comparable(keys, x);
  if (list.rank !== 1) throw invalid(`keys must be a vector, got shape ${show(list.shape)}.`);
  if (list.size === 0) return fill(values.shape, -1, 'int32');
  const listed = keysOf(list);
  const order = sortBy(listed, 0);
  const sorted = takeAt(listed.keys, order);
  const needles = flatten(keysOf(values).keys);
  const places = minimum(countBelow(sorted, needles), list.size - 1);
  const found = logicalAnd(equal(takeAt(sorted, places), needles), logicalNot(isNan(flatten(values))));
  return reshape(where(found, takeAt(order, places), -1), values.shape);
});

/** Whether each value of `x` is among those of `set`, which may have any shape. NaN is never found. */
export const isin = op('isin', (x: TensorLike, set: TensorLike | ReadonlySet<number>): Tensor => {
  const [values, members] = comparable(x, set instanceof Set ? [...set] : (set as TensorLike));
  return greaterEqual(indexOf(flatten(members), values), 0);
});
