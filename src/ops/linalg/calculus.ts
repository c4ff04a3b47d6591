/** Derivatives and integrals of sampled functions, and the values of polynomials. */

import { options, real } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { type Axes, resolveAxes, resolveAxis } from '../../engine/basics/shape.js';
import { Node } from '../../engine/graph/node.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { zerosLike } from '../creation/creation.js';
import { asInexact, floatOp } from '../float-op.js';
import { add, div, mul, sub } from '../math/arithmetic.js';
import { gap } from '../math/integers.js';
import { sum } from '../math/reduction.js';
import { operandAndOptions, toOperand, toTensorToScale } from '../operands.js';
import { concat } from '../shapes/joining.js';
import { reshape, stretchOf, unstack } from '../shapes/views.js';
import { factorsOf } from './matmul.js';

/** `x` without its last `by` entries along `axis`, and without its first. */
function neighbours(x: Tensor, axis: number, by = 1): Tensor[] {
  const count = Math.max(x.shape[axis] - by, 0);
  return [0, by].map((start) => stretchOf(x, axis, start, count));
}

function stepsOf(x: Tensor, axis: number, by?: number): Tensor {
  const [before, after] = neighbours(x, axis, by);
  return gap(after, before);
}

/** The steps of a vector on the host, in doubles, since float32 cannot tell neighbouring timestamps apart. */
const stepsOnHost = (values: ArrayLike<number>): Float64Array =>
  Float64Array.from({ length: values.length - 1 }, (_, i) => values[i + 1] - values[i]);

/** The distances between `samples` along `axis`, from their coordinates: a vector, or a tensor of the same rank. */
function widthsOf(coordinates: TensorLike, samples: Tensor, axis: number): Tensor {
  const { shape } = samples;
  const given = toOperand(coordinates);
  const isVector = given.shape.length === 1;
  const along = isVector ? 0 : axis;
  if (!(isVector || given.shape.length === shape.length) || given.shape[along] !== shape[axis])
    throw invalid(
      `coordinates of shape ${show(given.shape)} do not match axis ${axis} of shape ${show(shape)}.`,
    );
  const widths =
    isVector && !(given instanceof Node) && !given.exact?.length
      ? toTensorToScale(stepsOnHost(given.values), samples)
      : stepsOf(toTensorToScale(coordinates, samples), along);
  return isVector
    ? reshape(
        widths,
        shape.map((_, i) => (i === axis ? widths.size : 1)),
      )
    : widths;
}

function derivative(values: Tensor, spacing: TensorLike, axis: number, edgeOrder: number): Tensor {
  const length = values.shape[axis];
  if (length <= edgeOrder)
    throw invalid(`axis ${axis} of shape ${show(values.shape)} must have at least ${edgeOrder + 1} entries.`);
  const isEven = toOperand(spacing).shape.length === 0;
  const widths = isEven ? asInexact(toTensorToScale(spacing, values)) : widthsOf(spacing, values, axis);
  const slopes = div(stepsOf(values, axis), widths);
  const [before, after] = neighbours(slopes, axis);
  const [behind, ahead] = isEven ? [widths, widths] : neighbours(widths, axis);
  const span = add(behind, ahead);
  const inner = isEven
    ? div(stepsOf(values, axis, 2), span)
    : add(mul(before, div(ahead, span)), mul(after, div(behind, span)));
  const [first, last] = [0, 1].map((end) => {
    const slope = stretchOf(slopes, axis, end * (length - 2), 1);
    // The slope of a parabola's chord is the mean of those at its ends.
    return edgeOrder === 1 ? slope : sub(mul(slope, 2), stretchOf(inner, axis, end * (length - 3), 1));
  });
  return concat([first, inner, last], axis);
}

/** The options of `gradient`. */
export interface GradientOptions {
  /** The axis or axes to differentiate along. The default is all. */
  axis?: Axes;
  /** The order of accuracy at the two ends. The default is 1. */
  edgeOrder?: 1 | 2;
}

/**
 * The derivative of samples by central differences: a tensor for one axis, and else a list with one for each. `spacing` is
 * the distance between samples (1 by default) or their coordinates, or for several axes a list of those.
 */
export const gradient = floatOp(
  'gradient',
  (
    y: TensorLike,
    spacing?: TensorLike | readonly TensorLike[] | GradientOptions | null,
    settings?: GradientOptions,
  ): Tensor | Tensor[] => {
    const [given, chosen] = operandAndOptions(spacing as TensorLike, settings);
    const { axis, edgeOrder = 1 } = options(chosen, ['axis', 'edgeOrder']);
    if (edgeOrder !== 1 && edgeOrder !== 2)
      throw invalid(`edgeOrder must be 1 or 2, got ${show(edgeOrder)}.`);
    const { shape } = toOperand(y);
    const axes = resolveAxes(axis, shape);
    const spacings =
      Array.isArray(given) && (axes.length > 1 || given.length === 1) ? given : axes.map(() => given ?? 1);
    if (spacings.length !== axes.length)
      throw invalid(`the axes ${show(axes)} need one spacing each, got ${spacings.length}.`);
    const values = toTensorToScale(y, ...spacings);
    const results = axes.map((along, i) => derivative(values, spacings[i], along, edgeOrder));
    return results.length === 1 ? results[0] : results;
  },
);

/** The options of `trapezoid`. */
export interface TrapezoidOptions {
  /** The distance between samples, where there is no `x`. The default is 1. */
  dx?: number;
  /** The default is the last. */
  axis?: number;
}

/** The integral of the samples `y` by the trapezoidal rule. `x` has their coordinates: a vector, or one for each. */
export const trapezoid = floatOp(
  'trapezoid',
  (y: TensorLike, x?: TensorLike | TrapezoidOptions | null, settings?: TrapezoidOptions): Tensor => {
    const [coordinates, given] = operandAndOptions(x, settings);
    const { dx = 1, axis = -1 } = options(given, ['dx', 'axis']);
    const values = asInexact(toTensorToScale(y, coordinates));
    const along = resolveAxis(axis, values.shape);
    const widths = coordinates == null ? real('dx', dx) : widthsOf(coordinates, values, along);
    const [before, after] = neighbours(mul(values, 0.5), along);
    return sum(mul(add(before, after), widths), along);
  },
);

/** The polynomial with coefficients `p`, from the highest power down, at `x`. Any further axes of `p` broadcast with `x`. */
export const polyval = floatOp('polyval', (p: TensorLike, x: TensorLike): Tensor => {
  const [coefficients, at] = factorsOf(p, x);
  if (coefficients.rank === 0) throw invalid('p must list the coefficients, got a scalar.');
  return unstack(coefficients).reduce((total, next) => add(mul(total, at), next), zerosLike(at));
});
