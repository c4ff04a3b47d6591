/**
 * Statistics of the columns of a float32 matrix, skipping NaN. The device reduces the rows, and the host finishes in
 * float64, so that a mean or a quantile keeps the digits that a float32 would drop. A column of only NaN gives NaN.
 */
import { outOfRange } from '../../engine/basics/errors.js';
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { tensor } from '../../ops/creation/creation.js';
import { takeInLanes } from '../../ops/indexing/take.js';
import { add, div, mul, square, sub } from '../../ops/math/arithmetic.js';
import { isNaN as isNan, logicalNot, where } from '../../ops/math/logic.js';
import { fold, sum } from '../../ops/math/reduction.js';
import { sort } from '../../ops/order/sort.js';
import { transpose } from '../../ops/shapes/views.js';
import { numberThat } from '../checks.js';
import { type Frame, labelOf } from '../data/frame.js';

/** How many numbers each column has, and their extremes. */
export interface Ranges {
  readonly count: number[];
  readonly min: number[];
  readonly max: number[];
}

/** How many numbers each column has, their mean, and their mean squared distance from it. */
export interface Moments {
  readonly count: readonly number[];
  readonly mean: readonly number[];
  readonly variance: readonly number[];
}

/** The check of a saved statistic. */
export const statistic = numberThat(
  'NaN or within float32',
  (value) => Math.abs(Math.fround(value)) !== Infinity,
);

/** Refuses a column with an infinity, or whose values are too far apart to subtract. */
export function* rangesOf(frame: Frame): Stages<Ranges> {
  const x = frame.matrix();
  const missing = isNan(x);
  const [counts, lows, highs] = yield [
    sum(logicalNot(missing), 0),
    fold('min', where(missing, Infinity, x).node, [0]),
    fold('max', where(missing, -Infinity, x).node, [0]),
  ];
  const count = Array.from(counts);
  const [min, max] = [lows, highs].map((ends) => count.map((n, i) => (n ? ends[i] : Number.NaN)));
  const wild = count.findIndex((n, i) => n > 0 && !Number.isFinite(Math.fround(max[i] - min[i])));
  if (wild < 0) return { count, min, max };
  throw outOfRange(
    `${labelOf(frame, wild)} runs from ${min[wild]} to ${max[wild]}, but its span must be finite in float32. ` +
      'Clip it, or make such values NaN.',
  );
}

/** A power of two that brings `span` near 1, so that squares neither overflow nor vanish. */
const unitFor = (span: number): number =>
  span > 0 ? 2 ** Math.max(-126, Math.min(126, -Math.ceil(Math.log2(span)))) : 1;

/** Two passes. What rounding leaves in the first mean shows in the sum of the deviations, and is taken out. */
export function* momentsOf(frame: Frame): Stages<Moments> {
  const { count, min, max } = yield* rangesOf(frame);
  const x = frame.matrix();
  const units = min.map((low, i) => unitFor(max[i] - low));
  const [unit, lowest] = [tensor(units), tensor(min)];
  const from = (origin: Tensor): Tensor => where(isNan(x), 0, mul(sub(x, origin), unit));
  const centre = add(lowest, div(div(sum(from(lowest), 0), count), unit));
  const [centres, sums, squares] = yield [centre, sum(from(centre), 0), sum(square(from(centre)), 0)];
  return {
    count,
    mean: count.map((n, i) => centres[i] + sums[i] / n / units[i]),
    variance: count.map((n, i) => Math.max(squares[i] / n - (sums[i] / n) ** 2, 0) / units[i] ** 2),
  };
}

/** The moments of two batches together, by the formula of Chan, Golub and LeVeque. */
export function mergeMoments(a: Moments, b: Moments): Moments {
  const count = a.count.map((n, i) => n + b.count[i]);
  const merged = (
    key: 'mean' | 'variance',
    join: (i: number, share: number, gap: number) => number,
  ): number[] =>
    count.map((n, i) => {
      if (a.count[i] === 0 || b.count[i] === 0) return (a.count[i] ? a : b)[key][i];
      return join(i, b.count[i] / n, b.mean[i] - a.mean[i]);
    });
  return {
    count,
    mean: merged('mean', (i, share, gap) => a.mean[i] + gap * share),
    variance: merged(
      'variance',
      (i, share, gap) => (1 - share) * (a.variance[i] + share * gap ** 2) + share * b.variance[i],
    ),
  };
}

/** For each column its own percentiles, interpolated as NumPy does. `count` is that of `rangesOf`. */
export function* percentilesOf(
  frame: Frame,
  count: readonly number[],
  percents: readonly (readonly number[])[],
): Stages<number[][]> {
  const places = percents.map((list, i) =>
    list.map((percent) => Math.max(count[i] - 1, 0) * (percent / 100)),
  );
  const stride = 2 * places.reduce((most, { length }) => Math.max(most, length), 0);
  const neighbours = new Int32Array(frame.width * stride);
  for (const [i, list] of places.entries())
    neighbours.set(
      list.flatMap((place) => [Math.floor(place), Math.ceil(place)]),
      i * stride,
    );
  const [found] = yield [
    takeInLanes(sort(transpose(frame.matrix())), tensor(neighbours, [frame.width, stride]), 1),
  ];
  return places.map((list, i) =>
    list.map((place, j) => {
      const [below, above] = found.subarray(i * stride + 2 * j);
      const [gap, fraction] = [above - below, place % 1];
      return fraction < 0.5 ? below + gap * fraction : above - gap * (1 - fraction);
    }),
  );
}
