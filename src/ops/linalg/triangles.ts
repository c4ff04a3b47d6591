/** The triangles of matrices, and the sum of the diagonal between them. */

import { integer } from '../../engine/basics/arguments.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { positionsAlong, zerosLike } from '../creation/creation.js';
import { sub } from '../math/arithmetic.js';
import type { BinaryOp } from '../math/elementwise.js';
import { greaterEqual, lessEqual, where } from '../math/logic.js';
import { sum } from '../math/reduction.js';
import { toTensorWithAxes } from '../operands.js';
import { diagonal } from '../shapes/matrices.js';

const triangle = (name: string, isKept: BinaryOp) =>
  op(name, (x: TensorLike, k: number = 0): Tensor => {
    const source = toTensorWithAxes(x, 1);
    const { shape } = source;
    const columns = shape[shape.length - 1];
    // As in NumPy, a vector stands for each row of a square.
    const matrix = [shape.at(-2) ?? columns, columns];
    const offsets = sub(positionsAlong(matrix, 1), positionsAlong(matrix, 0));
    return where(isKept(offsets, integer('k', k)), source, zerosLike(source));
  });

/** Each matrix with zeros above the diagonal that is `k` above the main one. */
export const tril = triangle('tril', lessEqual);
/** Each matrix with zeros below the diagonal that is `k` above the main one. */
export const triu = triangle('triu', greaterEqual);

/** The sum of `diagonal`. */
export const trace = op(
  'trace',
  (x: TensorLike, offset?: number, axis1?: number, axis2?: number): Tensor =>
    sum(diagonal(x, offset, axis1, axis2), -1),
);
