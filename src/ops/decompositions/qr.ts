/** Orthonormal bases, by Householder reflections. */

import { flag } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { qr as householder } from '../../primitives/decompose/qr.js';
import { eye, zeros } from '../creation/creation.js';
import { floatOp } from '../float-op.js';
import { neg } from '../math/arithmetic.js';
import { less, where } from '../math/logic.js';
import { concat, stack } from '../shapes/joining.js';
import { diagonal, matrixTranspose } from '../shapes/matrices.js';
import { expandDims, unstack } from '../shapes/views.js';
import { decomposed, realMatrices } from './decompose.js';

const NO_GRADIENT = 'has dependent columns, so the gradient of its factors cannot be computed.';

/** The first `rows` rows of R, with no Q. */
export const triangleOf = (x: Tensor, rows?: number): Tensor =>
  decomposed(householder, NO_GRADIENT, x, 0, rows)[1];

/**
 * `[q, r]`, where `q` has orthonormal columns, `r` is upper triangular, and their product is `x`. For a tall matrix `r` is square,
 * or with `fullMatrices` `q` is.
 */
export const qr = floatOp(
  'linalg.qr',
  (x: TensorLike, fullMatrices: boolean = false): [q: Tensor, r: Tensor] => {
    const [matrices, batch, rows, columns] = realMatrices(x);
    const steps = Math.min(rows, columns);
    const width = flag('fullMatrices', fullMatrices) ? rows : steps;
    const below = zeros([...batch, width - steps, columns], matrices.dtype);
    if (steps === 0) return [eye(rows, width, batch, matrices.dtype), below];
    const [q, r] = decomposed(householder, NO_GRADIENT, matrices, width);
    return [q, concat([r, below], -2)];
  },
);

function orthonormalRows(x: TensorLike): Tensor {
  const [matrices, , count, length] = realMatrices(x);
  if (count > length) throw invalid(`${count} vectors of length ${length} cannot be orthogonal.`);
  const [q, r] = qr(matrixTranspose(matrices));
  const rows = matrixTranspose(q);
  return where(less(expandDims(diagonal(r, 0, -2, -1), -1), 0), neg(rows), rows);
}

const ofRows = floatOp('linalg.gramSchmidt', orthonormalRows);

/** The type of `linalg.gramSchmidt`. */
export interface GramSchmidt {
  (vectors: readonly Tensor[]): Tensor[];
  (rows: TensorLike): Tensor;
}

/**
 * Makes a list of vectors, or the rows of each matrix, orthonormal: each loses its parts along those before it, and is scaled to length 1.
 * It is done by reflections, so the results are orthonormal even where the vectors are dependent.
 */
export const gramSchmidt = floatOp(
  'linalg.gramSchmidt',
  (xs: TensorLike | readonly Tensor[]): Tensor | Tensor[] => {
    if (!Array.isArray(xs) || !xs.some((x) => x instanceof Tensor)) return orthonormalRows(xs as TensorLike);
    const rows = stack(xs);
    if (rows.rank !== 2) throw invalid(`a list must hold vectors, got shape ${show(rows.shape.slice(1))}.`);
    return unstack(ofRows(rows));
  },
) as GramSchmidt;
