/** Weighted means, covariances and correlations. */

import { finite, flag, options } from '../../engine/basics/arguments.js';
import { isComplex } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { type Axes, resolveAxes, sameShape } from '../../engine/basics/shape.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { ones } from '../creation/creation.js';
import { asInexact, floatOp } from '../float-op.js';
import { ensure } from '../indexing/ensure.js';
import { abs, clipByValue, div, maximum, mul, sub } from '../math/arithmetic.js';
import { conj, real } from '../math/complex.js';
import { operandsFor } from '../math/elementwise.js';
import { gap } from '../math/integers.js';
import { equal, less } from '../math/logic.js';
import { sqrt } from '../math/math.js';
import { fold, sum } from '../math/reduction.js';
import { centreOf, mean } from '../math/statistics.js';
import { stopGradient } from '../math/stop-gradient.js';
import { inCommonDType, operandAndOptions, toTensorToScale } from '../operands.js';
import { concat } from '../shapes/joining.js';
import { diagonal } from '../shapes/matrices.js';
import { atLeast2d, moveAxis, reshape, squeeze, transpose } from '../shapes/views.js';
import { matMul, outerProduct } from './matmul.js';

/** The mean with `weights`, which have the shape of `x` or that of its `axis`. Weights that sum to 0 reject the read. */
export const average = floatOp(
  'average',
  (x: TensorLike, axis?: Axes, weights?: TensorLike | null, keepDims?: boolean): Tensor => {
    if (weights == null) return mean(x, axis, keepDims);
    const [values, given] = operandsFor('float', [x, weights]).map((node) => new Tensor(node));
    const { shape } = values;
    const axes = resolveAxes(axis, shape);
    const lengths = axes.map((i) => shape[i]);
    const isWhole = sameShape(given.shape, shape);
    if (!isWhole && !sameShape(given.shape, lengths))
      throw invalid(
        `weights must have the shape ${show(shape)}, or that of the axes ${show(axes)}, got ${show(given.shape)}.`,
      );
    const laidOut = isWhole
      ? given
      : moveAxis(
          reshape(
            given,
            shape.map((_, i) => lengths[i] ?? 1),
          ),
          axes.map((_, i) => i),
          axes,
        );
    const total = sum(laidOut, axes, keepDims);
    const divisor = ensure(total, equal(total, 0), [], () => 'the weights must not sum to 0.');
    return div(sum(mul(values, laidOut), axes, keepDims), divisor);
  },
);

/** The options of `corrcoef`. */
export interface CorrelationOptions {
  /** Whether each row is a variable, as by default, or each column. */
  rowVar?: boolean;
}

/** The options of `cov`. */
export interface CovarianceOptions extends CorrelationOptions {
  /** The divisor is the number of observations less this. The default is 1. */
  ddof?: number;
  /** How often each observation was made. */
  fWeights?: TensorLike;
  /** How much each observation counts. */
  aWeights?: TensorLike;
}

/** A row for each variable of `x` and `y`, less its mean or, for large integers, a number near that. */
function centredRows(x: TensorLike, y: TensorLike | undefined, rowVar = true): Tensor {
  const parts = inCommonDType(y == null ? [x] : [x, y]).map((node) => {
    const part = new Tensor(node);
    if (part.rank > 2)
      throw invalid(`the values must be vectors or matrices, got shape ${show(part.shape)}.`);
    return atLeast2d(flag('rowVar', rowVar) ? part : transpose(part));
  });
  const [count, other = count] = parts.map(({ shape }) => shape[1]);
  if (other !== count) throw invalid(`x and y must have as many observations, got ${count} and ${other}.`);
  const rows = concat(parts);
  return gap(rows, centreOf(rows, [1]));
}

/** The sums of products of the rows' deviations. Centring again removes what the first mean left. */
function comoments(rows: Tensor, weights?: Tensor): Tensor {
  const deviations = sub(rows, average(rows, 1, weights, true));
  return matMul(weights ? mul(deviations, weights) : deviations, conj(deviations), false, true);
}

/** The covariance of each pair of variables: the rows of `x`, and then those of `y`. For one variable it is a scalar. */
export const cov = floatOp(
  'cov',
  (x: TensorLike, y?: TensorLike | CovarianceOptions | null, settings?: CovarianceOptions): Tensor => {
    const [other, given] = operandAndOptions(y, settings);
    const {
      rowVar,
      ddof = 1,
      fWeights,
      aWeights,
    } = options(given, ['rowVar', 'ddof', 'fWeights', 'aWeights']);
    finite('ddof', ddof);
    const rows = centredRows(x, other, rowVar);
    const count = rows.shape[1];
    if (fWeights == null && aWeights == null) return squeeze(div(comoments(rows), Math.max(count - ddof, 0)));
    const [repeats, shares] = [fWeights, aWeights].map((each) => {
      const list = asInexact(toTensorToScale(each ?? ones([count]), rows));
      if (!sameShape(list.shape, [count]))
        throw invalid(`${count} observations need as many weights, got shape ${show(list.shape)}.`);
      return ensure(
        list,
        less(list, 0),
        [list],
        (i, value) => `weight ${i} must not be negative, got ${value}.`,
      );
    });
    const weights = mul(repeats, shares);
    const freedom = sub(sum(weights), mul(average(shares, 0, weights), ddof));
    return squeeze(div(comoments(rows, weights), maximum(freedom, 0)));
  },
);

/** Pearson's correlation of each pair of variables, which are as in `cov`. It is NaN for one that is constant. */
export const corrcoef = floatOp(
  'corrcoef',
  (x: TensorLike, y?: TensorLike | CorrelationOptions | null, settings?: CorrelationOptions): Tensor => {
    const [other, given] = operandAndOptions(y, settings);
    const rows = centredRows(x, other, options(given, ['rowVar']).rowVar);
    // The scale cancels out, and keeps the products in range.
    const sums = comoments(div(rows, stopGradient(fold('max', abs(rows).node, [1]))));
    const squares = real(diagonal(sums));
    const ratios = squeeze(div(sums, sqrt(outerProduct(squares, squares))));
    return isComplex(ratios.dtype) ? ratios : clipByValue(ratios, -1, 1);
  },
);
