/** Least squares and pseudo-inverses, from orthogonal factors. */

import { options } from '../../engine/basics/arguments.js';
import type { DType } from '../../engine/basics/dtype.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { fallbackSvd } from '../../primitives/decompose/diagonalize.js';
import { eye, zeros } from '../creation/creation.js';
import { finfo } from '../creation/limits.js';
import { floatOp } from '../float-op.js';
import { matMul } from '../linalg/matmul.js';
import { abs, add, div, maximum, mul, square } from '../math/arithmetic.js';
import { greater, isFinite as isFiniteValue, less, logicalAnd, where } from '../math/logic.js';
import { all, max, sum } from '../math/reduction.js';
import { concat } from '../shapes/joining.js';
import { diagonal, matrixTranspose } from '../shapes/matrices.js';
import { broadcastTo, expandDims, reshape, reverse, split } from '../shapes/views.js';
import { inWorkingDType, rightHandSides } from '../solvers/matrices.js';
import { solveTriangular } from '../solvers/solve.js';
import { decomposed, NOT_CONVERGED, realMatrices } from './decompose.js';
import { qr, triangleOf } from './qr.js';
import { exceeding, svd, tolerance } from './svd.js';

/** The options of `linalg.lstsq` and `linalg.pinv`. */
export interface LeastSquaresOptions {
  /** Singular values of up to this share of the largest count as zero. By default it is just above the rounding errors. */
  rcond?: number;
}

/** A column is scaled up by at most this, so one that is far smaller still counts as zero, as it does in NumPy. */
const MOST_SCALING = 2 ** 30;

/** The default `rcond`. NumPy's grows with the rows, which in float32 would drop real directions of a tall matrix; our errors do not. */
function roundingShare(dtype: DType, rows: number, columns: number): number {
  const growth = dtype === 'float64' ? Math.max(rows, columns) : Math.sqrt(Math.min(rows, columns));
  return finfo(dtype).eps * Math.max(growth, 8);
}

/** The pseudo-inverse of a matrix with these factors, times `b` if there is one; and which of the singular values count. */
function pseudoSolve(
  { u, s, vt }: ReturnType<typeof svd>,
  b: Tensor | undefined,
  rcond: number,
): [x: Tensor, isKept: Tensor] {
  const isKept = expandDims(exceeding(s, rcond), -1);
  const along = b ? matMul(u, b, true) : matrixTranspose(u);
  return [matMul(vt, where(isKept, div(along, expandDims(s, -1)), 0), true), isKept];
}

/**
 * Solves with square triangles `r`, whose rank is judged with all columns at one size, so that their units do not matter. One that is
 * plainly regular is solved by substitution, and the SVD is given zeros in its place, which take it no work.
 */
function solveEquilibrated(r: Tensor, c: Tensor, rcond: number): Tensor {
  const sizes = max(abs(r), -2, true);
  const largest = maximum(max(sizes, -1, true), finfo(r.dtype).tiny);
  const least = maximum(div(largest, MOST_SCALING), finfo(r.dtype).tiny);
  // Scaling up a column of zeros would only magnify the rounding errors of the others.
  const units = matrixTranspose(where(greater(sizes, 0), maximum(sizes, least), largest));
  const even = div(r, matrixTranspose(units));

  const identity = eye(r.shape[r.rank - 1], null, null, r.dtype);
  const hasPivots = expandDims(all(greater(abs(diagonal(even, 0, -2, -1)), rcond), -1, true), -1);
  const regular = where(hasPivots, even, identity);
  const [squares, inverseSquares] = [even, solveTriangular(regular, identity)].map((x) =>
    sum(square(x), [-2, -1], true),
  );
  const isRegular = logicalAnd(hasPivots, less(mul(squares, inverseSquares), rcond ** -2));

  const [s, u, vt] = decomposed(fallbackSvd, NOT_CONVERGED, where(isRegular, 0, even), identity.shape[0]);
  const [scaled, isKept] = pseudoSolve({ u, s, vt }, c, rcond);
  // The least norm is that in the given units. Reversed, the vectors that span the null space come first.
  const [basis] = qr(mul(matrixTranspose(reverse(vt, -2)), where(isRegular, 0, div(least, units))));
  const shortest = matMul(basis, where(reverse(isKept, -2), matMul(basis, div(scaled, units), true), 0));
  // Only its part in the null space is taken from there, so that units far apart cannot spoil the fit.
  const free = matMul(vt, where(isKept, 0, matMul(vt, mul(shortest, units))), true);
  return div(where(isRegular, solveTriangular(regular, c), add(scaled, free)), units);
}

/**
 * The `x` that makes the norm of `a · x - b` least, and of several such the shortest. `b` is one vector, or matrices with a right-hand side
 * in each column. The leading axes broadcast. It factors `a` itself, so it loses no more digits than the problem demands.
 */
export const lstsq = floatOp(
  'linalg.lstsq',
  (a: TensorLike, b: TensorLike, settings?: LeastSquaresOptions): Tensor => {
    const { rcond } = options(settings, ['rcond']);
    const [given, sides] = inWorkingDType(a, b);
    const [, , rows, columns] = realMatrices(given);
    const [targets, batch] = rightHandSides(given, sides);
    const shape = [...batch, columns, ...(sides.rank === 1 ? [] : targets.shape.slice(-1))];
    const share = tolerance('rcond', rcond ?? roundingShare(given.dtype, rows, columns));
    if (rows * columns === 0) return zeros(shape, given.dtype);
    // A right-hand side that is not finite must spoil only its own solution.
    const isUsable = isFiniteValue(targets);
    const clean = where(isUsable, targets, 0);
    const solve = (): Tensor => {
      if (rows < columns) return pseudoSolve(svd(given), clean, share)[0];
      // Beside the triangle, the reflections leave Qᵀ b.
      const both = [given, clean].map((x) => broadcastTo(x, [...batch, ...x.shape.slice(-2)]));
      const [r, c] = split(triangleOf(concat(both, -1), columns), [columns, -1], -1);
      return rcond === undefined ? solveEquilibrated(r, c, share) : pseudoSolve(svd(r), c, share)[0];
    };
    return reshape(where(all(isUsable, -2, true), solve(), Number.NaN), shape);
  },
);

/** The Moore–Penrose pseudo-inverse of each matrix. To apply one, `lstsq` is faster and more accurate. */
export const pinv = floatOp('linalg.pinv', (x: TensorLike, settings?: LeastSquaresOptions): Tensor => {
  const { rcond } = options(settings, ['rcond']);
  const [matrices, , rows, columns] = realMatrices(x);
  return pseudoSolve(
    svd(matrices),
    undefined,
    tolerance('rcond', rcond ?? roundingShare(matrices.dtype, rows, columns)),
  )[0];
});
