/** Triangular factors, and the determinants that come of them. */

import { flag, options } from '../../engine/basics/arguments.js';
import { isComplex } from '../../engine/basics/dtype.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { eye, fill, zeros } from '../creation/creation.js';
import { floatOp } from '../float-op.js';
import { matrixTranspose } from '../shapes/matrices.js';
import { asRealBlocks, fromRealBlocks } from './complex.js';
import { eliminated } from './eliminate.js';
import { checkReal, flattenBatch, inWorkingDType, restoreBatch, sidesOf, squareSideOf } from './matrices.js';

/** What `linalg.lu` gives for matrices of m × n, where k is the smaller of the two. */
export interface LUResult {
  /** A permutation matrix of m × m. */
  p: Tensor;
  /** A lower triangle of m × k, with ones on its diagonal. */
  l: Tensor;
  /** An upper triangle of k × n. */
  u: Tensor;
}

/** What `linalg.slogdet` gives. */
export interface SlogdetResult {
  /** 1 or -1, or 0 for a singular matrix. */
  sign: Tensor;
  /** The natural logarithm of the determinant's absolute value. */
  logAbsDet: Tensor;
}

/** Factors each matrix as `p · l · u`, with partial pivoting. It may be singular, and need not be square. */
export const lu = floatOp('linalg.lu', (a: TensorLike): LUResult => {
  const [x] = inWorkingDType(a);
  const [batch, rows, columns] = sidesOf(x);
  const { dtype } = x;
  checkReal(dtype);
  const steps = Math.min(rows, columns);
  const [p, l, u] = x.size
    ? eliminated('lu', batch, flattenBatch(x)).map((factor) => restoreBatch(factor, batch))
    : [
        eye(rows, rows, batch, dtype),
        zeros([...batch, rows, steps], dtype),
        zeros([...batch, steps, columns], dtype),
      ];
  return { p, l, u };
});

/** The options of `linalg.cholesky`. */
export interface CholeskyOptions {
  /** Whether the upper triangle is read, and the result is `lᴴ`. The default is false. */
  upper?: boolean;
}

/**
 * The lower triangle `l` for which `l · lᴴ` is each symmetric, or Hermitian, matrix. Only the lower triangle of `a` is read. A matrix
 * that is not positive definite rejects the read.
 */
export const cholesky = floatOp('linalg.cholesky', (a: TensorLike, settings?: CholeskyOptions): Tensor => {
  const isUpper = flag('upper', options(settings, ['upper']).upper ?? false);
  const oriented = (matrices: Tensor): Tensor => (isUpper ? matrixTranspose(matrices) : matrices);
  const [x] = inWorkingDType(a);
  const [batch] = squareSideOf(x);
  const [factor] = eliminated('cholesky', batch, asRealBlocks(flattenBatch(oriented(x)), 2));
  return oriented(restoreBatch(isComplex(x.dtype) ? fromRealBlocks(factor, 2) : factor, batch));
});

/** The determinants, their signs, and the logarithms of their sizes. */
function determinants(a: TensorLike): Tensor[] {
  const [x] = inWorkingDType(a);
  const [batch] = squareSideOf(x);
  checkReal(x.dtype);
  if (x.size === 0) return [1, 1, 0].map((value) => fill(batch, value, x.dtype));
  return eliminated('det', batch, flattenBatch(x)).map((each) => restoreBatch(each, batch));
}

/** The determinant of each square matrix. Where that would overflow or vanish, use `slogdet`. */
export const det = floatOp('linalg.det', (a: TensorLike): Tensor => determinants(a)[0]);

/** The determinant of each square matrix, as `sign × exp(logAbsDet)`. */
export const slogdet = floatOp('linalg.slogdet', (a: TensorLike): SlogdetResult => {
  const [, sign, logAbsDet] = determinants(a);
  return { sign, logAbsDet };
});
