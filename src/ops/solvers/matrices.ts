/** What the solvers and the decompositions do with their arguments: batches of matrices, in the last two axes. */

import type { DType } from '../../engine/basics/dtype.js';
import { isComplex } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import type { Shape } from '../../engine/basics/shape.js';
import { broadcastShapes, sizeOf } from '../../engine/basics/shape.js';
import { currentOp } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import type { Fault } from '../../primitives/matrix-faults.js';
import { workingDType } from '../float-op.js';
import { showBoth } from '../linalg/matmul.js';
import { inCommonDType } from '../operands.js';
import { broadcastTo, expandDims, reshape } from '../shapes/views.js';

/** Operands in the dtype to compute in: their common one, but float32 for integers, bools and float16. */
export const inWorkingDType = (...operands: readonly TensorLike[]): Tensor[] =>
  inCommonDType(operands, workingDType).map((node) => new Tensor(node));

/** Refuses complex values. */
export function checkReal(dtype: DType): void {
  if (isComplex(dtype)) throw wrongType(`the matrices must be real, got ${dtype}.`);
}

/** The leading axes of some matrices, and their rows and columns. It refuses fewer than two axes. */
export function sidesOf({ shape }: Tensor): [batch: Shape, rows: number, columns: number] {
  if (shape.length < 2) throw invalid(`a matrix needs at least two axes, got shape ${show(shape)}.`);
  return [shape.slice(0, -2), shape[shape.length - 2], shape[shape.length - 1]];
}

/** The leading axes of some matrices, and their side. It refuses any that are not square. */
export function squareSideOf({ shape }: Tensor): [batch: Shape, side: number] {
  if (shape.length < 2 || shape.at(-1) !== shape.at(-2))
    throw invalid(`the matrices must be square, got shape ${show(shape)}.`);
  return [shape.slice(0, -2), shape[shape.length - 1]];
}

/** The matrices of `x` as `[count, rows, columns]`, after they have been broadcast to the leading axes `batch`. */
export function flattenBatch(x: Tensor, batch: Shape = x.shape.slice(0, -2)): Tensor {
  const sides = x.shape.slice(-2);
  return reshape(broadcastTo(x, [...batch, ...sides]), [sizeOf(batch), ...sides]);
}

/** `x` with the axes `batch` in the place of its first. */
export const restoreBatch = (x: Tensor, batch: Shape): Tensor => reshape(x, [...batch, ...x.shape.slice(1)]);

/**
 * The right-hand sides `b` of the matrices `a` as matrices, and the leading axes to which both broadcast. As in NumPy, `b` is one
 * vector if it has one axis, and then becomes a column.
 */
export function rightHandSides(a: Tensor, b: Tensor): [columns: Tensor, batch: Shape] {
  const [own, rows] = sidesOf(a);
  const columns = b.rank === 1 ? expandDims(b, 1) : b;
  if (columns.shape.at(-2) !== rows) {
    const hint = b.shape.at(-1) === rows ? ' For a batch of vectors, use b.expandDims(-1).' : '';
    throw invalid(`b must be a vector or matrices with the ${rows} rows of a, got ${showBoth(a, b)}.${hint}`);
  }
  const what = (): string => `of ${showBoth(a, b)}, the batch axes`;
  return [columns, broadcastShapes([own, columns.shape.slice(0, -2)], what)];
}

/** The current op's error for a matrix among the leading axes `batch`: `the matrix`, or `the matrix at [2, 0]`, and then the `reason`. */
export function faultAmong(batch: Shape, reason: string): Fault {
  const name = currentOp();
  return (position) => {
    const index = batch.map((length, axis) => Math.floor(position / sizeOf(batch.slice(axis + 1))) % length);
    return new RangeError(`${name}: the matrix ${batch.length ? `at ${show(index)} ` : ''}${reason}`);
  };
}
