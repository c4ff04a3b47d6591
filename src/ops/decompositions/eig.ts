/** Eigenvalues and eigenvectors of any real, square matrices. All but their Schur form is composed, on batches with one leading axis. */

import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { schur } from '../../primitives/decompose/schur.js';
import { cast, positionsAlong, zeros } from '../creation/creation.js';
import { takeAlongAxis } from '../indexing/take.js';
import { matMul } from '../linalg/matmul.js';
import { div, maximum, mul, sub } from '../math/arithmetic.js';
import { complex, conj, imag, real } from '../math/complex.js';
import { equal, less, where } from '../math/logic.js';
import { matrixTranspose } from '../shapes/matrices.js';
import { reshape, stored } from '../shapes/views.js';
import { flattenBatch, restoreBatch, squareSideOf } from '../solvers/matrices.js';
import { balanced, scaleOf } from './balance.js';
import { asColumn, asRow, decomposed, leadersOf, NOT_CONVERGED, realMatrices } from './decompose.js';
import { vectorNorm } from './norms.js';
import { splitBlocks, vectorsOfTriangles } from './schur-form.js';

/** Columns of length 1 whose largest element is real and positive. Those of real values are real, and those of a pair are conjugate. */
function standardized(vectors: Tensor, values: Tensor): Tensor {
  const heights = asRow(imag(values));
  const leaders = leadersOf(vectors);
  const turned = div(vectors, takeAlongAxis(vectors, leaders, 1));
  const isReal = equal(mul(heights, sub(positionsAlong(vectors.shape, 1), leaders)), 0);
  const own = stored(complex(real(turned), where(isReal, 0, imag(turned))));
  const unit = mul(own, div(1, vectorNorm(own, 2, 1, true)));
  return where(
    less(heights, 0),
    conj(takeAlongAxis(unit, maximum(sub(positionsAlong(unit.shape, 2), 1), 0), 2)),
    unit,
  );
}

function eigenpairs(x: TensorLike, hasVectors: boolean): Tensor[] {
  const [matrices] = realMatrices(x);
  const [batch, side] = squareSideOf(matrices);
  if (matrices.size === 0) return [zeros([...batch, side], 'complex64'), zeros(matrices.shape, 'complex64')];
  const [even, units] = balanced(flattenBatch(matrices));
  const scale = scaleOf(even);
  const unitSized = restoreBatch(div(even, scale), batch);
  const [t, zt] = decomposed(schur, NOT_CONVERGED, unitSized, hasVectors ? side : 0).map((factor) =>
    flattenBatch(factor),
  );
  const [values, rotation] = splitBlocks(t);
  // A scale of float64 may be out of float32's range, where a part that is zero must stay so.
  const rescaled = (part: Tensor): Tensor => cast(mul(part, reshape(scale, [-1, 1])), 'float32');
  const results = [complex(rescaled(real(values)), rescaled(imag(values)))];
  if (hasVectors) {
    const [form, basis] = [t, mul(matrixTranspose(zt), asColumn(units))].map((each) =>
      matMul(cast(each, 'float32'), rotation),
    );
    const upper = matMul(conj(rotation), form, true);
    results.push(standardized(matMul(basis, vectorsOfTriangles(upper, values)), values));
  }
  return results.map((result) => restoreBatch(result, batch));
}

/**
 * The eigenvalues of each real matrix and its eigenvectors as columns, as complex64 and in no order. Of a conjugate pair, that with the
 * positive imaginary part comes first. For a symmetric matrix, `eigh` is faster. A matrix with a NaN or an infinity rejects the read.
 */
export const eig = op('linalg.eig', (x: TensorLike): { values: Tensor; vectors: Tensor } => {
  const [values, vectors] = eigenpairs(x, true);
  return { values, vectors };
});

/** The values of `eig`, which take less work by themselves. */
export const eigvals = op('linalg.eigvals', (x: TensorLike): Tensor => eigenpairs(x, false)[0]);
