/** Differences and means of integers too large for float32. They are worked out exactly, and rounded last. */
import { dtypes, isInexact } from '../../engine/basics/dtype.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast, scalar } from '../creation/creation.js';
import { asInexact } from '../float-op.js';
import { elementwise, select } from './elementwise.js';

const add = (a: Tensor, b: Tensor | number): Tensor => elementwise('add', a, b);
const sub = (a: Tensor, b: Tensor): Tensor => elementwise('sub', a, b);
const mul = (a: Tensor, b: Tensor | number): Tensor => elementwise('mul', a, b);
const asFloat = (x: Tensor): Tensor => cast(x, 'float32');

/** `high - low` for integers in that order, as uint32, which always holds it. */
export const distance = (low: Tensor, high: Tensor): Tensor => sub(cast(high, 'uint32'), cast(low, 'uint32'));

/** `start` plus the uint32 `steps`, in the dtype of `start`, which must hold the result. */
export const advanced = (start: Tensor, steps: Tensor): Tensor =>
  cast(add(cast(start, 'uint32'), steps), start.dtype);

/** `a - b` in float32, for integers of one dtype. It cannot wrap. */
export function difference(a: Tensor, b: Tensor): Tensor {
  if (a.dtype !== 'int64')
    return select(
      elementwise('less', a, b),
      elementwise('neg', asFloat(distance(a, b))),
      asFloat(distance(b, a)),
    );
  const half = asFloat(sub(elementwise('rightShift', a, 1), elementwise('rightShift', b, 1)));
  return select(elementwise('less', elementwise('abs', half), 2 ** 61), asFloat(sub(a, b)), mul(half, 2));
}

/** `a - b` with fractions, where `b` is inexact or has the dtype of `a`. Integers are subtracted before they are rounded. */
export const gap = (a: Tensor, b: Tensor): Tensor =>
  isInexact(b.dtype) ? sub(asInexact(a), b) : difference(a, b);

/** A mean as `whole + excess / count`. */
interface ExactMean {
  /** The nearest integer, in the dtype of the values. */
  readonly whole: Tensor;
  /** The int32 sum of the values' distances from it. */
  readonly excess: Tensor;
  /** How many values there are, as uint32. */
  readonly count: Tensor;
}

/**
 * The means of groups of 32-bit integers. `total` sums each group, of `count` values: at least one, and at most `most`.
 * The values are summed a few bits at a time, so that no sum wraps, and those sums are the digits of a long division.
 */
export function exactMean(
  x: Tensor,
  total: (digits: Tensor) => Tensor,
  most: number,
  sizes: Tensor = scalar(most, 'uint32'),
): ExactMean {
  const count = cast(sizes, 'uint32');
  const lowest = scalar(dtypes[x.dtype].lowest, x.dtype);
  const raised = distance(lowest, x);
  const bits = Math.min(Math.clz32(most - 1), 16);
  const divide = (dividend: Tensor): Tensor[] =>
    (['floorDiv', 'mod'] as const).map((name) => elementwise(name, dividend, count));
  const digitAt = (shift: number): Tensor[] =>
    divide(total(elementwise('bitwiseAnd', elementwise('rightShift', raised, shift), 2 ** bits - 1)));
  const top = (Math.ceil(32 / bits) - 1) * bits;
  let [quotient, remainder] = digitAt(top);
  for (let shift = top - bits; shift >= 0; shift -= bits) {
    const [carried, digit] = [divide(mul(remainder, 2 ** bits)), digitAt(shift)];
    const [extra, left] = divide(add(carried[1], digit[1]));
    quotient = [carried[0], digit[0], extra].reduce(add, mul(quotient, 2 ** bits));
    remainder = left;
  }
  const roundsUp = elementwise('less', sub(count, remainder), remainder);
  return {
    whole: advanced(lowest, add(quotient, roundsUp)),
    excess: cast(sub(remainder, mul(count, roundsUp)), 'int32'),
    count,
  };
}

/** Whether each of these floats is small enough for float32 to count to it in ones. */
export const isCountable = (x: Tensor): Tensor => elementwise('less', elementwise('abs', x), 2 ** 24);

/** A mean in float32, or its sum over another float32 `divisor`. Where float32 holds the sum, it is rounded only once. */
export function roundedMean(mean: ExactMean, divisor?: Tensor): Tensor {
  const [whole, excess, count] = [mean.whole, mean.excess, mean.count].map(asFloat);
  const bulk = mul(whole, count);
  const large = add(whole, elementwise('div', excess, count));
  return select(
    isCountable(bulk),
    elementwise('div', add(bulk, excess), divisor ?? count),
    divisor ? mul(large, elementwise('div', count, divisor)) : large,
  );
}
