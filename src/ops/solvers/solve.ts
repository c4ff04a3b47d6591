/** Linear systems, inverses and powers. */

import { flag, integer, options } from '../../engine/basics/arguments.js';
import { isComplex } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import type { Task } from '../../primitives/elimination/spec.js';
import { LARGEST_REFACTORED_SIDE } from '../../primitives/elimination/tuning.js';
import { eye } from '../creation/creation.js';
import { floatOp } from '../float-op.js';
import { factorsOf, matMul } from '../linalg/matmul.js';
import { mul } from '../math/arithmetic.js';
import { conj } from '../math/complex.js';
import { elementwise } from '../math/elementwise.js';
import { diagonal } from '../shapes/matrices.js';
import { expandDims, reshape, swapAxes } from '../shapes/views.js';
import { asRealBlocks, fromRealBlocks } from './complex.js';
import { eliminated } from './eliminate.js';
import { flattenBatch, inWorkingDType, restoreBatch, rightHandSides, squareSideOf } from './matrices.js';

/** The options of `linalg.solveTriangular`. */
export interface SolveTriangularOptions {
  /** Whether the lower triangle is read, and not the upper. The default is false. */
  lower?: boolean;
}

function solveBy(task: Task, a: TensorLike, b: TensorLike): Tensor {
  const [given, sides] = inWorkingDType(a, b);
  const [own, side] = squareSideOf(given);
  const [columns, batch] = rightHandSides(given, sides);
  const [count, width] = [sizeOf(batch), columns.shape[columns.rank - 1]];
  const isShared = sizeOf(own) === 1 && count > 1 && side > LARGEST_REFACTORED_SIDE;
  let system = [flattenBatch(given, isShared ? own : batch), flattenBatch(columns, batch)];
  if (isShared) system[1] = reshape(swapAxes(system[1], 0, 1), [1, side, count * width]);
  if (isComplex(given.dtype) && task !== 'solve') {
    // A triangle stays one in real blocks only if its diagonal is real, so each equation is turned until it is.
    const turn = expandDims(conj(elementwise('sign', diagonal(system[0], 0, 1, 2))), 2);
    system = system.map((part) => mul(part, turn));
  }
  let [x] = eliminated(
    task,
    sizeOf(own) === 1 ? own : batch,
    asRealBlocks(system[0], 2),
    asRealBlocks(system[1], 1),
  );
  if (isComplex(given.dtype)) x = fromRealBlocks(x, 1);
  if (isShared) x = swapAxes(reshape(x, [side, count, width]), 0, 1);
  return reshape(x, [...batch, side, ...(sides.rank === 1 ? [] : [width])]);
}

/**
 * Solves `a · x = b` for square matrices `a`, by LU with partial pivoting. `b` is one vector, or matrices with a right-hand side in each
 * column. The leading axes broadcast. A singular matrix rejects the read.
 */
export const solve = floatOp(
  'linalg.solve',
  (a: TensorLike, b: TensorLike): Tensor => solveBy('solve', a, b),
);

/** `solve`, for triangular matrices. The other triangle of `a` is not read. */
export const solveTriangular = floatOp(
  'linalg.solveTriangular',
  (a: TensorLike, b: TensorLike, settings?: SolveTriangularOptions): Tensor => {
    const { lower = false } = options(settings, ['lower']);
    return solveBy(flag('lower', lower) ? 'lower' : 'upper', a, b);
  },
);

/** The inverse of each square matrix. A singular one rejects the read. To apply an inverse, `solve` is faster and more accurate. */
export const inv = floatOp('linalg.inv', (a: TensorLike): Tensor => {
  const [x] = inWorkingDType(a);
  const [batch, side] = squareSideOf(x);
  if (isComplex(x.dtype)) return solve(x, eye(side));
  return restoreBatch(eliminated('solve', batch, flattenBatch(x))[0], batch);
});

/** Each square matrix to the whole power `n`, by repeated squaring. A negative power is one of the inverse. */
export const matrixPower: (x: TensorLike, n: number) => Tensor = floatOp(
  'linalg.matrixPower',
  (x: TensorLike, n: number): Tensor => {
    const [base] = factorsOf(x);
    const [batch, side] = squareSideOf(base);
    if (integer('n', n) < 0) return matrixPower(inv(base), -n);
    if (n === 0) return eye(side, null, batch, base.dtype);
    if (n === 1) return base;
    const even = matrixPower(matMul(base, base), Math.floor(n / 2));
    return n % 2 ? matMul(even, base) : even;
  },
);
