/** The norms of vectors, and those of matrices that need no decomposition. */

import { invalid, show } from '../../../engine/basics/errors.js';
import type { Axes } from '../../../engine/basics/shape.js';
import { op } from '../../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../../engine/tensor/tensor.js';
import { cast } from '../../creation/creation.js';
import { asInexact } from '../../float-op.js';
import { abs, div, mul, pow, square } from '../arithmetic.js';
import { greater, isFinite as isFiniteValue, logicalAnd, where } from '../logic.js';
import { sqrt } from '../math.js';
import { countNonzero, max, min, reduction, sum } from '../reduction.js';
import { pivot } from '../stop-gradient.js';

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
