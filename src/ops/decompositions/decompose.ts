/** What the ops of this folder do around their primitives. */

import type { Shape } from '../../engine/basics/shape.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import type { Decomposition } from '../../primitives/decompose/routine.js';
import { SIGN_TIE } from '../../primitives/decompose/tuning.js';
import { abs, mul } from '../math/arithmetic.js';
import { greaterEqual } from '../math/logic.js';
import { argMax, max } from '../math/reduction.js';
import { expandDims } from '../shapes/views.js';
import {
  checkReal,
  faultAmong,
  flattenBatch,
  inWorkingDType,
  restoreBatch,
  sidesOf,
} from '../solvers/matrices.js';

/** Why the read of an iteration is rejected. */
export const NOT_CONVERGED = 'did not converge. That is what happens if it holds a NaN or an infinity.';

/** Real matrices in the dtype to compute in, with their leading axes, rows and columns. */
export function realMatrices(x: TensorLike): [matrices: Tensor, batch: Shape, rows: number, columns: number] {
  const [matrices] = inWorkingDType(x);
  checkReal(matrices.dtype);
  return [matrices, ...sidesOf(matrices)];
}

/** The factors of each matrix of `x`, which has some rows and columns. An error names a matrix, and gives the `reason`. */
export function decomposed(
  decomposition: Decomposition,
  reason: string,
  x: Tensor,
  width: number,
  steps?: number,
): Tensor[] {
  const [batch] = sidesOf(x);
  return decomposition(flattenBatch(x).node, faultAmong(batch, reason), width, steps).map((node) =>
    restoreBatch(new Tensor(node), batch),
  );
}

/** Vectors `[count, n]` as matrices of one row. */
export const asRow = (x: Tensor): Tensor => expandDims(x, 1);

/** Vectors `[count, n]` as matrices of one column. */
export const asColumn = (x: Tensor): Tensor => expandDims(x, 2);

/** For each column, the row of the first element that is all but its largest, as the kernels choose it. */
export function leadersOf(columns: Tensor): Tensor {
  const sizes = abs(columns);
  return expandDims(argMax(greaterEqual(sizes, mul(max(sizes, -2, true), 1 - SIGN_TIE)), -2), -2);
}
