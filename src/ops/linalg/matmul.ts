/** Matrix and vector products. Integers stay exact, and wrap. */

import { flag } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { pickAxes, rowMajor } from '../../engine/basics/layout.js';
import { broadcastShapes, upTo } from '../../engine/basics/shape.js';
import type { Node, ValueType } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { floatOp } from '../float-op.js';
import { mul } from '../math/arithmetic.js';
import { operandsFor } from '../math/elementwise.js';
import { expandDims } from '../shapes/views.js';

/** Operands in the dtype of their product. */
export const factorsOf = (...operands: readonly TensorLike[]): Tensor[] =>
  operandsFor('arithmetic', operands).map((node) => new Tensor(node));

/** The shapes of two factors, for an error. */
export const showBoth = (a: ValueType, b: ValueType): string =>
  `shapes ${show(a.shape)} and ${show(b.shape)}`;

/** A factor as matrices. A vector gets an axis of length 1 at `vectorAxis`. */
function asMatrices(factor: Node, transposed: boolean, vectorAxis: number): Node {
  const { shape } = factor;
  if (shape.length === 1) return graph.reshape(factor, vectorAxis ? [shape[0], 1] : [1, shape[0]]);
  const last = shape.length - 1;
  return transposed
    ? graph.view(factor, pickAxes(rowMajor(shape), [...upTo(last - 1), last, last - 1]))
    : factor;
}

/**
 * The matrix product over the last two axes; the others broadcast. As in NumPy a vector is a row on the left and a column
 * on the right, and adds no axis to the result. Transposed and other views are read in place.
 */
export const matMul = floatOp(
  'matMul',
  (a: TensorLike, b: TensorLike, transposeA: boolean = false, transposeB: boolean = false): Tensor => {
    const factors = operandsFor('arithmetic', [a, b]);
    const x = factors[0];
    const y = factors[1];
    if (x.shape.length === 0 || y.shape.length === 0)
      throw invalid(`a scalar has no matrix product, got ${showBoth(x, y)}. Use mul.`);
    const left = asMatrices(x, flag('transposeA', transposeA), 0);
    const right = asMatrices(y, flag('transposeB', transposeB), 1);
    const rows = left.shape[left.shape.length - 2];
    const steps = left.shape[left.shape.length - 1];
    const depth = right.shape[right.shape.length - 2];
    const columns = right.shape[right.shape.length - 1];
    if (steps !== depth) {
      const how = transposeA || transposeB ? ', as transposed,' : '';
      throw invalid(
        `${showBoth(x, y)} do not multiply: the first${how} has ${steps} columns, but the second has ${depth} rows.`,
      );
    }
    if (x.shape.length === 2 && y.shape.length === 2) return new Tensor(graph.matMul(left, right));
    const batch = broadcastShapes(
      [left.shape.slice(0, -2), right.shape.slice(0, -2)],
      () => `of ${showBoth(x, y)}, the batch axes`,
    );
    const product = graph.matMul(
      graph.broadcast(left, [...batch, rows, steps]),
      graph.broadcast(right, [...batch, steps, columns]),
    );
    const shape = batch.slice();
    if (x.shape.length > 1) shape.push(rows);
    if (y.shape.length > 1) shape.push(columns);
    return new Tensor(graph.reshape(product, shape));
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
