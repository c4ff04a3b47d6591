/** Eigenvalues and eigenvectors of symmetric matrices. */

import { flag, options } from '../../engine/basics/arguments.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { eigh as diagonalize } from '../../primitives/decompose/diagonalize.js';
import { floatOp } from '../float-op.js';
import { matrixTranspose } from '../shapes/matrices.js';
import { squareSideOf } from '../solvers/matrices.js';
import { decomposed, NOT_CONVERGED, realMatrices } from './decompose.js';

/** The options of `linalg.eigh` and `linalg.eigvalsh`. */
export interface EighOptions {
  /** Whether the lower triangle is read, and not the upper. The default is true. */
  lower?: boolean;
}

function eigenpairs(x: TensorLike, settings: EighOptions | undefined, hasVectors: boolean): Tensor[] {
  const { lower = true } = options(settings, ['lower']);
  const [matrices] = realMatrices(x);
  const [, side] = squareSideOf(matrices);
  const read = flag('lower', lower) ? matrices : matrixTranspose(matrices);
  return decomposed(diagonalize, NOT_CONVERGED, read, hasVectors ? side : 0);
}

/**
 * The eigenvalues of each symmetric matrix in rising order, and its orthonormal eigenvectors as columns. The largest element of each vector
 * is positive. A matrix with a NaN or an infinity rejects the read.
 */
export const eigh = floatOp(
  'linalg.eigh',
  (x: TensorLike, settings?: EighOptions): { values: Tensor; vectors: Tensor } => {
    const [values, vectors] = eigenpairs(x, settings, true);
    return { values, vectors };
  },
);

/** The values of `eigh`, which take less work by themselves. */
export const eigvalsh = floatOp(
  'linalg.eigvalsh',
  (x: TensorLike, settings?: EighOptions): Tensor => eigenpairs(x, settings, false)[0],
);
