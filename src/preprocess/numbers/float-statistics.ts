/**
 * Statistics of the columns of a float32 matrix, skipping NaN. The device reduces the rows, and the host finishes in
 * float64, so that a mean or a quantile keeps the digits that a float32 would drop.
 */
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { tensor } from '../../ops/creation/creation.js';
import { takeInLanes } from '../../ops/indexing/take.js';
import { add, div, mul, square, sub } from '../../ops/math/arithmetic.js';
import { isNaN as isNan, logicalNot, where } from '../../ops/math/logic.js';
import { fold, sum } from '../../ops/math/reduction.js';
import { sort } from '../../ops/order/sort.js';
import { transpose } from '../../ops/shapes/views.js';

/** How many numbers each column has, and their extremes. */
export interface Ranges {
  readonly count: number[];
  readonly min: number[];
  readonly max: number[];
}

/** The same for one column. The extremes of one with no numbers mean nothing. */
export type Extent = Readonly<Record<keyof Ranges, number>>;

/** The mean of one column, and the mean squared distance from it. */
export interface Moment {
  readonly mean: number;
  readonly variance: number;
}

/** The count and the extremes of each column. */
export function* floatExtents(x: Tensor): Stages<Extent[]> {
  const missing = isNan(x);
  const [counts, lows, highs] = yield [
    sum(logicalNot(missing), 0),
    fold('min', where(missing, Infinity, x).node, [0]),
    fold('max', where(missing, -Infinity, x).node, [0]),
  ];
  return Array.from(counts, (count, i) => ({ count, min: lows[i], max: highs[i] }));
}

/** A power of two that brings `span` near 1, so that squares neither overflow nor vanish. */
const unitFor = (span: number): number =>
  span > 0 ? 2 ** Math.max(-126, Math.min(126, -Math.ceil(Math.log2(span)))) : 1;

/** Two passes. What rounding leaves in the first mean shows in the sum of the deviations, and is taken out. */
export function* floatMoments(x: Tensor, { count, min, max }: Ranges): Stages<Moment[]> {
  const units = min.map((low, i) => unitFor(max[i] - low));
  const [unit, lowest] = [tensor(units), tensor(min)];
  const from = (origin: Tensor): Tensor => where(isNan(x), 0, mul(sub(x, origin), unit));
  const centre = add(lowest, div(div(sum(from(lowest), 0), count), unit));
  const [centres, sums, squares] = yield [centre, sum(from(centre), 0), sum(square(from(centre)), 0)];
  return count.map((n, i) => ({
    mean: centres[i] + sums[i] / n / units[i],
    variance: Math.max(squares[i] / n - (sums[i] / n) ** 2, 0) / units[i] ** 2,
  }));
}

/** For each column of a matrix of any dtype, the values at its own positions in ascending order. */
export function* rankedIn(x: Tensor, ranks: readonly (readonly number[])[]): Stages<number[][]> {
  const stride = ranks.reduce((most, { length }) => Math.max(most, length), 0);
  const table = new Int32Array(ranks.length * stride);
  for (const [i, list] of ranks.entries()) table.set(list, i * stride);
  const [found] = yield [takeInLanes(sort(transpose(x)), tensor(table, [ranks.length, stride]), 1)];
  return ranks.map((list, i) => list.map((_, j) => found[i * stride + j]));
}
