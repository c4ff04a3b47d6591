/** NumPy's norms of vectors and matrices. */

import { real } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { type Axes, collapsed } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { max, min, reduction, sum } from '../math/reduction.js';
import { type NormOrder, normOf } from '../math/reductions/norms.js';
import { toTensor } from '../operands.js';
import { moveAxis, reshape } from '../shapes/views.js';
import { svdvals } from './svd.js';

/** A norm of positive order is 0 where there are no values, which have no largest one. */
const normOver = reduction(
  'norm',
  (x, axes, count, { order, isMatrix }: { order: NormOrder; isMatrix: boolean }) =>
    normOf(x, count === 0 && +order > 0 ? 'fro' : order, axes, isMatrix),
);

/** The norm of all the values along `axis` as one vector, however many axes that lists. */
export const vectorNorm = op(
  'linalg.vectorNorm',
  (x: TensorLike, order: number = 2, axis?: Axes, keepDims?: boolean): Tensor =>
    normOver(x, axis, keepDims, { order: real('order', order), isMatrix: false }),
);

/** The largest singular value, the smallest, or their sum. */
const singularNorm = reduction('norm', (x, axes, count, order: 2 | -2 | 'nuc') => {
  const fold = order === -2 ? min : order === 2 && count > 0 ? max : sum;
  return reshape(fold(svdvals(moveAxis(x, axes, [-2, -1])), -1), collapsed(x.shape, axes));
});

const MATRIX_ORDERS = ['fro', 'nuc', 1, -1, 2, -2, Infinity, -Infinity];

/**
 * A vector norm over one axis, or a matrix norm over two. With an `order` and no `axis`, it is that of a vector, or of each
 * matrix in the last two axes. With neither, it is the Euclidean norm of all the values. A matrix's orders 2, -2 and 'nuc' are its
 * largest singular value, its smallest, and their sum.
 */
export const norm = op(
  'linalg.norm',
  (x: TensorLike, order?: number | 'fro' | 'nuc' | null, axis?: Axes, keepDims?: boolean): Tensor => {
    if (order == null) return vectorNorm(x, 2, axis, keepDims);
    const source = toTensor(x);
    const axes = [axis ?? (source.rank > 1 ? [-2, -1] : 0)].flat();
    if (axes.length === 1) return vectorNorm(source, order as number, axes, keepDims);
    if (axes.length !== 2) throw invalid(`axis must be one axis or two, got ${show(axis)}.`);
    if (!MATRIX_ORDERS.includes(order))
      throw invalid(`the order of a matrix norm must be one of ${show(MATRIX_ORDERS)}, got ${show(order)}.`);
    if (order === 2 || order === -2 || order === 'nuc') return singularNorm(source, axes, keepDims, order);
    return normOver(source, axes, keepDims, { order, isMatrix: true });
  },
);
