/** The singular value decomposition, and the rank that it shows. */

import { finite, flag, options } from '../../engine/basics/arguments.js';
import { invalid, outOfRange } from '../../engine/basics/errors.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { svd as diagonalize } from '../../primitives/decompose/diagonalize.js';
import { finfo } from '../creation/limits.js';
import { floatOp } from '../float-op.js';
import { takeAlongAxis } from '../indexing/take.js';
import { mul } from '../math/arithmetic.js';
import { elementwise } from '../math/elementwise.js';
import { greater } from '../math/logic.js';
import { countNonzero, max } from '../math/reduction.js';
import { concat } from '../shapes/joining.js';
import { matrixTranspose } from '../shapes/matrices.js';
import { split } from '../shapes/views.js';
import { decomposed, leadersOf, NOT_CONVERGED, realMatrices } from './decompose.js';
import { qr } from './qr.js';

/** The options of `linalg.svd`. */
export interface SvdOptions {
  /** Whether `u` and `vt` are both square. The default is false: they have one vector for each value. */
  fullMatrices?: boolean;
}

/** The options of `linalg.matrixRank`. Give at most one. */
export interface MatrixRankOptions {
  /** The singular values above this count. */
  tol?: number;
  /** The same, as a share of the largest. The default is the epsilon of float32, or of float64, times the longer side. */
  rtol?: number;
}

/** The matrices of `x`, transposed if they are wide, and whether they are. */
function upright(x: TensorLike): [tall: Tensor, isWide: boolean] {
  const [matrices, , rows, columns] = realMatrices(x);
  return rows < columns ? [matrixTranspose(matrices), true] : [matrices, false];
}

/**
 * Each matrix as `u · diag(s) · vt`. The singular values `s` fall. The columns of `u` and the rows of `vt` are orthonormal, whatever the
 * rank, and the largest element of each of those rows is positive. A matrix with a NaN or an infinity rejects the read.
 */
export const svd = floatOp(
  'linalg.svd',
  (x: TensorLike, settings?: SvdOptions): { u: Tensor; s: Tensor; vt: Tensor } => {
    const { fullMatrices = false } = options(settings, ['fullMatrices']);
    const isFull = flag('fullMatrices', fullMatrices);
    const [tall, isWide] = upright(x);
    const steps = tall.shape[tall.rank - 1];
    const [s, thin, vt] = decomposed(diagonalize, NOT_CONVERGED, tall, steps);
    const completed = (columns: Tensor): Tensor =>
      isFull ? concat([columns, split(qr(tall, true)[0], [steps, -1], -1)[1]], -1) : columns;
    if (!isWide) return { u: completed(thin), s, vt };
    const signs = elementwise('sign', takeAlongAxis(thin, leadersOf(thin), -2));
    return { u: mul(matrixTranspose(vt), signs), s, vt: matrixTranspose(completed(mul(thin, signs))) };
  },
);

/** The singular values of each matrix, falling. They take less work than `svd`, and have a gradient. */
export const svdvals = floatOp(
  'linalg.svdvals',
  (x: TensorLike): Tensor => decomposed(diagonalize, NOT_CONVERGED, upright(x)[0], 0)[0],
);

/** Returns `value` if it is a finite number, and not negative. */
export function tolerance(name: string, value: unknown): number {
  if (finite(name, value) < 0) throw outOfRange(`${name} must not be negative, got ${value}.`);
  return value as number;
}

/** Which of the singular values `s` are above a `share` of the largest. */
export const exceeding = (s: Tensor, share: number): Tensor =>
  greater(s, s.size ? mul(max(s, -1, true), share) : 0);

/** The number of singular values of each matrix that are more than rounding errors, as int32. */
export const matrixRank = floatOp(
  'linalg.matrixRank',
  (x: TensorLike, settings?: MatrixRankOptions): Tensor => {
    const { tol, rtol } = options(settings, ['tol', 'rtol']);
    if (tol !== undefined && rtol !== undefined) throw invalid('give tol or rtol, and not both.');
    const [matrices, , rows, columns] = realMatrices(x);
    const share = tolerance('rtol', rtol ?? finfo(matrices.dtype).eps * Math.max(rows, columns));
    const s = svdvals(matrices);
    return countNonzero(tol === undefined ? exceeding(s, share) : greater(s, tolerance('tol', tol)), -1);
  },
);
