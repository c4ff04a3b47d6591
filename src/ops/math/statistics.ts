/** Means and spreads, and the reductions that skip NaN. */

import { finite, options } from '../../engine/basics/arguments.js';
import { isComplex, isFloat, isInexact } from '../../engine/basics/dtype.js';
import { type Axes, resolveAxes, sizeOf } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast } from '../creation/creation.js';
import { asInexact, floatOp } from '../float-op.js';
import { outgrowsFloat, toTensor } from '../operands.js';
import { abs, add, div, square, sub } from './arithmetic.js';
import { imag, real } from './complex.js';
import { difference } from './integers.js';
import { greater, isNaN as isNan, logicalNot, where } from './logic.js';
import { sqrt } from './math.js';
import { all, fold, max, min, type Reduction, reduction, sum } from './reduction.js';

/** Whether `x` has integers that float32 would round. */
const needsExactMean = (x: Tensor): boolean => outgrowsFloat(x.dtype) && x.size > 0;

/** The mean. Integers give float32, from their exact sum, or for int64 from their sum in float64. */
export const mean: Reduction = reduction('mean', (x, axes, count) => {
  if (x.dtype === 'int64') return cast(mean(cast(x, 'float64'), axes, true), 'float32');
  return needsExactMean(x) ? fold('integerMean', x.node, axes) : div(sum(asInexact(x), axes, true), count);
});

/** What deviations are taken from, keeping the axes: the mean, or for large integers one near it. */
export function centreOf(x: Tensor, axes: readonly number[]): Tensor {
  if (!needsExactMean(x)) return mean(x, axes, true);
  return x.dtype === 'int64'
    ? cast(mean(cast(x, 'float64'), axes, true), 'int64')
    : fold('nearestMean', x.node, axes);
}

/** A second pass, since `mean(x²) - mean(x)²` loses every digit on data far from zero. It keeps the axes. */
export function varianceAbout(centre: Tensor, x: Tensor, axes: readonly number[], count: number): Tensor {
  const deviations = isInexact(centre.dtype) ? sub(x, centre) : difference(x, centre);
  const parts = isComplex(x.dtype) ? [real(deviations), imag(deviations)] : [deviations];
  return div(
    parts.map(({ node }) => fold('squaredDeviation', node, axes)).reduce((a, b) => add(a, b)),
    count,
  );
}

/** The options of `variance`, `std`, `nanVariance` and `nanStd`. */
export interface SpreadOptions {
  /** The divisor is the count less this: 0, the default, for a whole population, and 1 for a sample. */
  ddof?: number;
}

/** A reduction that measures spread. */
export type Spread = (x: TensorLike, axis?: Axes, keepDims?: boolean, settings?: SpreadOptions) => Tensor;

const ddofOf = (settings?: SpreadOptions): number => finite('ddof', options(settings, ['ddof']).ddof ?? 0);

/** The mean squared distance from the mean. */
export const variance: Spread = reduction('variance', (x, axes, count, settings?: SpreadOptions) =>
  varianceAbout(centreOf(x, axes), x, axes, Math.max(count - ddofOf(settings), 0)),
);

/** The square root of `variance`. */
export const std: Spread = reduction('std', (x, axes, _, settings?: SpreadOptions) =>
  sqrt(variance(x, axes, true, settings)),
);

/** The mean and the variance together, which saves a pass. */
export const moments = floatOp(
  'moments',
  (x: TensorLike, axis?: Axes, keepDims: boolean = false): { mean: Tensor; variance: Tensor } => {
    const values = toTensor(x);
    const axes = resolveAxes(axis, values.shape);
    const count = sizeOf(axes.map((i) => values.shape[i]));
    const centre = centreOf(values, axes);
    const shaped = (kept: Tensor): Tensor => reduction('moments', () => kept)(values, axis, keepDims);
    return {
      mean: shaped(isInexact(centre.dtype) ? centre : mean(values, axes, true)),
      variance: shaped(varianceAbout(centre, values, axes, count)),
    };
  },
);

/** `x` with `value` in the place of NaN. */
export const replaceNan = (x: Tensor, value: number): Tensor =>
  isInexact(x.dtype) ? where(isNan(x), value, x) : x;

const countNumbers = (x: Tensor, axes: Axes): Tensor => sum(logicalNot(isNan(x)), axes, true);

/** The sum, skipping NaN. */
export const nanSum: Reduction = reduction('nanSum', (x, axes) => sum(replaceNan(x, 0), axes, true));

/** The mean, skipping NaN; NaN where there is nothing else. */
export const nanMean: Reduction = reduction('nanMean', (x, axes) =>
  outgrowsFloat(x.dtype) ? mean(x, axes, true) : div(nanSum(asInexact(x), axes, true), countNumbers(x, axes)),
);

const skippingNan = (name: string, extreme: Reduction, neutral: number): Reduction =>
  reduction(name, (x, axes) => {
    const found = extreme(replaceNan(x, neutral), axes, true);
    return isFloat(x.dtype) ? where(all(isNan(x), axes, true), Number.NaN, found) : found;
  });

/** The smallest value, skipping NaN; NaN where there is nothing else. */
export const nanMin: Reduction = skippingNan('nanMin', min, Infinity);
/** The largest value, skipping NaN; NaN where there is nothing else. */
export const nanMax: Reduction = skippingNan('nanMax', max, -Infinity);

/** The variance, skipping NaN; NaN where there are no more than `ddof` numbers. */
export const nanVariance: Spread = reduction('nanVariance', (x, axes, _, settings?: SpreadOptions) => {
  if (outgrowsFloat(x.dtype)) return variance(x, axes, true, settings);
  const count = countNumbers(x, axes);
  const about = (values: Tensor): Tensor =>
    where(isNan(x), 0, sub(values, div(sum(values, axes, true), count)));
  // Centring twice removes the rounding error of the first mean.
  const deviations = about(about(replaceNan(asInexact(x), 0)));
  const squares = sum(square(isComplex(x.dtype) ? abs(deviations) : deviations), axes, true);
  const ddof = ddofOf(settings);
  if (ddof === 0) return div(squares, count);
  return where(greater(count, ddof), div(squares, sub(cast(count, squares.dtype), ddof)), Number.NaN);
});

/** The square root of `nanVariance`. */
export const nanStd: Spread = reduction('nanStd', (x, axes, _, settings?: SpreadOptions) =>
  sqrt(nanVariance(x, axes, true, settings)),
);
