/** Matrix and vector products. Integers stay exact, and wrap. */

import { flag } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { broadcastShapes } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { mul } from '../math/arithmetic.js';
import { operandsFor } from '../math/elementwise.js';
import { sum } from '../math/reduction.js';
import { broadcastTo, expandDims, reshape, swapAxes } from '../shapes/views.js';

/** Operands in the dtype of their product. */
export const factorsOf = (...operands: readonly TensorLike[]): Tensor[] =>
  operandsFor('arithmetic', operands).map((node) => new Tensor(node));

const showBoth = (a: Tensor, b: Tensor): string => `shapes ${show(a.shape)} and ${show(b.shape)}`;

/**
 * The matrix product over the last two axes; the others broadcast. As in NumPy a vector is a row on the left and a column
 * on the right, and adds no axis to the result. Transposed and other views are read in place.
 */
export const matMul = op(
  'matMul',
  (a: TensorLike, b: TensorLike, transposeA: boolean = false, transposeB: boolean = false): Tensor => {
    const [x, y] = factorsOf(a, b);
    if (x.rank === 0 || y.rank === 0)
      throw invalid(`a scalar has no matrix product, got ${showBoth(x, y)}. Use mul.`);
    const asMatrices = (factor: Tensor, transposed: boolean, vectorAxis: number): Tensor =>
      factor.rank === 1 ? expandDims(factor, vectorAxis) : transposed ? swapAxes(factor, -1, -2) : factor;
    const left = asMatrices(x, flag('transposeA', transposeA), 0);
    const right = asMatrices(y, flag('transposeB', transposeB), 1);
    const [rows, steps] = left.shape.slice(-2);
    const [depth, columns] = right.shape.slice(-2);
    if (steps !== depth) {
      const how = transposeA || transposeB ? ', as transposed,' : '';
      throw invalid(
        `${showBoth(x, y)} do not multiply: the first${how} has ${steps} columns, but the second has ${depth} rows.`,
      );
    }
    const batch = broadcastShapes(
      [left.shape.slice(0, -2), right.shape.slice(0, -2)],
      () => `of ${showBoth(x, y)}, the batch axes`,
    );
    // A vector would fill a quarter of each tile, and reuses nothing, so it takes the fused reduction.
    const product =
      Math.min(rows, columns, steps) <= 1
        ? sum(mul(expandDims(left, -1), expandDims(right, -3)), -2)
        : new Tensor(
            graph.matMul(
              broadcastTo(left, [...batch, rows, steps]).node,
              broadcastTo(right, [...batch, steps, columns]).node,
            ),
          );
    return reshape(product, [...batch, ...(x.rank > 1 ? [rows] : []), ...(y.rank > 1 ? [columns] : [])]);
  },
);

/** The product of two vectors or matrices. For batches, use `matMul`. */
export const dot = op('dot', (a: TensorLike, b: TensorLike): Tensor => {
  const [x, y] = factorsOf(a, b);
  if (x.rank > 2 || y.rank > 2)
    throw invalid(`both operands must be vectors or matrices, got ${showBoth(x, y)}. Use matMul or einsum.`);
  return matMul(x, y);
});

/** The matrix of each element of vector `a` times each of vector `b`. */
export const outerProduct = op('outerProduct', (a: TensorLike, b: TensorLike): Tensor => {
  const [x, y] = factorsOf(a, b);
  if (x.rank !== 1 || y.rank !== 1) throw invalid(`both operands must be vectors, got ${showBoth(x, y)}.`);
  return mul(expandDims(x, 1), y);
});
