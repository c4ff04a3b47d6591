/** Means, spreads, norms and softmax, composed from the basic reductions. */

import { finite, options } from '../../engine/basics/arguments.js';
import { inexactFor, isComplex, isFloat, isInexact } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { type Axes, resolveAxes, resolveAxis, sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { ScalarOpName } from '../../engine/graph/scalar-ops.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { cast } from '../creation/creation.js';
import { asInexact, floatOp } from '../float-op.js';
import { outgrowsFloat, toNode, toTensor } from '../operands.js';
import { abs, add, div, mul, pow, square, sub } from './arithmetic.js';
import { imag, real } from './complex.js';
import { difference } from './integers.js';
import {
  greater,
  isFinite as isFiniteValue,
  isNaN as isNan,
  logicalAnd,
  logicalNot,
  where,
} from './logic.js';
import { exp, log, sqrt } from './math.js';
import { all, countNonzero, fold, max, min, type Reduction, reduction, sum } from './reduction.js';
import { stopGradient, stopped } from './stop-gradient.js';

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

/** The value that a formula is shifted or scaled by. It cancels out, so it needs no gradient. */
const pivot = (extreme: 'min' | 'max', x: Tensor, axes: readonly number[]): Tensor =>
  stopGradient(fold(extreme, x.node, axes));

/** `x` less its largest value, so that `exp` cannot overflow, and that value. An infinite one is left in. */
function shifted(x: Tensor, axes: readonly number[]): [Tensor, Tensor] {
  const largest = pivot('max', asInexact(x), axes);
  const shift = where(isFiniteValue(largest), largest, 0);
  return [sub(x, shift), shift];
}

/** `log(sum(exp(x)))`, without overflow. */
export const logSumExp: Reduction = reduction('logSumExp', (x, axes) => {
  const [rest, shift] = shifted(x, axes);
  return add(log(sum(exp(rest), axes, true)), shift);
});

/** `op` of each value and the fold of its row. */
const withRowFold = (op: ScalarOpName, values: Node, folded: Node): Node =>
  graph.map(op, values, graph.broadcast(folded, values.shape));

function belowLargest(given: Node, axes: readonly number[]): Node {
  if (outgrowsFloat(given.dtype)) return difference(new Tensor(given), fold('max', given, axes)).node;
  const x = graph.cast(given, inexactFor(given.dtype));
  return withRowFold('sub', x, stopped(graph.reduce('max', x, axes)));
}

/** `exp(logits)`, scaled to sum to 1 along `axis` (the last by default). */
export const softmax = floatOp('softmax', (logits: TensorLike, axis: number = -1): Tensor => {
  const given = toNode(logits);
  const axes = [resolveAxis(axis, given.shape)];
  const weights = graph.map('exp', belowLargest(given, axes));
  return new Tensor(withRowFold('div', weights, graph.reduce('sum', weights, axes)));
});

/** The logarithm of `softmax`, without underflow. */
export const logSoftmax = floatOp('logSoftmax', (logits: TensorLike, axis: number = -1): Tensor => {
  const given = toNode(logits);
  const axes = [resolveAxis(axis, given.shape)];
  const rest = belowLargest(given, axes);
  return new Tensor(
    withRowFold('sub', rest, graph.map('log', graph.reduce('sum', graph.map('exp', rest), axes))),
  );
});

/** Which norm: a power, or by name the Euclidean norm of all the values. */
export type NormOrder = number | 'euclidean' | 'fro';

/** The p-norm of magnitudes, scaled by the largest so that the powers neither overflow nor vanish. */
function powerNorm(magnitudes: Tensor, axes: readonly number[], p: number): Tensor {
  const largest = pivot(p > 0 ? 'max' : 'min', magnitudes, axes);
  const scale = where(logicalAnd(isFiniteValue(largest), greater(largest, 0)), largest, 1);
  const ratios = div(magnitudes, scale);
  const total = sum(p === 2 ? square(ratios) : pow(ratios, p), axes, true);
  return mul(p === 2 ? sqrt(total) : pow(total, 1 / p), scale);
}

/** A norm over `axes`, which it keeps. */
export function normOf(x: Tensor, order: NormOrder, axes: number[], isMatrix: boolean): Tensor {
  const magnitudes = abs(asInexact(x));
  if (order === 'euclidean' || order === 'fro') return powerNorm(magnitudes, axes, 2);
  const extreme = typeof order === 'number' && order < 0 ? min : max;
  if (isMatrix && [1, -1, Infinity, -Infinity].includes(order)) {
    const [summed, picked] = Math.abs(order) === 1 ? axes : [axes[1], axes[0]];
    return extreme(sum(magnitudes, summed, true), picked, true);
  }
  if (isMatrix || typeof order !== 'number' || Number.isNaN(order)) {
    const allowed = isMatrix
      ? "over two axes ord must be 1, -1, Infinity, -Infinity, 'fro'"
      : 'ord must be a number';
    throw invalid(`${allowed} or 'euclidean', got ${show(order)}.`);
  }
  if (Math.abs(order) === Infinity) return extreme(magnitudes, axes, true);
  if (order === 0) return cast(countNonzero(x, axes, true), magnitudes.dtype);
  return order === 1 ? sum(magnitudes, axes, true) : powerNorm(magnitudes, axes, order);
}

/** A vector norm over one axis or all the values (the default), or a matrix norm over a list of two axes. */
export const norm = op(
  'norm',
  (x: TensorLike, ord: NormOrder = 'euclidean', axis?: Axes, keepDims: boolean = false): Tensor => {
    const isMatrix = Array.isArray(axis) && axis.length === 2;
    return reduction('norm', (values, axes) => normOf(values, ord, axes, isMatrix))(x, axis, keepDims);
  },
);
