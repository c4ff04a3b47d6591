/** Sparse matrices from diagonals, and the diagonals of a sparse matrix. */

import { integer, integers, options } from '../../engine/basics/arguments.js';
import type { DType } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import type { Shape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, counting, ones, zerosLike } from '../../ops/creation/creation.js';
import { add, sub } from '../../ops/math/arithmetic.js';
import { equal, where } from '../../ops/math/logic.js';
import { inCommonDType } from '../../ops/operands.js';
import { concat } from '../../ops/shapes/joining.js';
import { diagonalSpan } from '../../ops/shapes/matrices.js';
import { broadcastTo, stretchOf, unstack } from '../../ops/shapes/views.js';
import { checkDenseShape, checkMatrix } from './construct.js';
import { reorder } from './order.js';
import { assemble, columnsOf, toSparse, withValues } from './pattern.js';
import { sum } from './reduction.js';
import type { SparseTensor } from './sparse-tensor.js';

/**
 * A matrix with each of `diagonals` at its offset above the main one, or with a single diagonal at a single offset. A
 * scalar fills its diagonal. With no `shape`, it is the square that the first diagonal spans.
 */
export const diags = op(
  'sparse.diags',
  (
    diagonals: TensorLike | readonly TensorLike[],
    offsets: number | readonly number[] = 0,
    shape?: Shape | null,
  ): SparseTensor => {
    const isSingle = typeof offsets === 'number';
    const places = integers('offsets', isSingle ? [offsets] : offsets);
    const given = isSingle
      ? [diagonals]
      : Array.isArray(diagonals)
        ? diagonals
        : unstack(diagonals as TensorLike);
    if (given.length === 0 || given.length !== places.length || new Set(places).size < places.length)
      throw invalid(
        `each of the ${given.length} diagonals needs an offset of its own, got ${show(offsets)}.`,
      );
    const lists = inCommonDType(given).map((node) => new Tensor(node));
    const side = lists[0].size + Math.abs(places[0]);
    const matrix = checkMatrix(checkDenseShape(shape ?? [side, side]));
    const parts = lists.map((list, i) => {
      const [row, column, length] = diagonalSpan(matrix[0], matrix[1], places[i]);
      if (length < 0) throw outOfRange(`offset ${places[i]} is outside shape ${show(matrix)}.`);
      if (list.rank > 1 || (list.size !== 1 && list.size < length))
        throw invalid(
          `the diagonal at offset ${places[i]} of shape ${show(matrix)} needs ${length} values or one, got shape ${show(list.shape)}.`,
        );
      const values =
        list.rank && list.size >= length ? stretchOf(list, 0, 0, length) : broadcastTo(list, [length]);
      return [add(counting(length), row), add(counting(length), column), values];
    });
    const [rows, columns, values] = [0, 1, 2].map((field) => concat(parts.map((part) => part[field])));
    return reorder(
      assemble([rows, columns], values, matrix, { sortedAxes: parts.length > 1 ? 0 : 2, unique: true }),
    );
  },
);

/** The options of `sparse.eye`. */
export interface SparseEyeOptions {
  /** How far the ones are above the main diagonal. The default is 0. */
  k?: number;
  /** The default is float32. */
  dtype?: DType;
}

/** An identity matrix, which is square by default. */
export const eye = op(
  'sparse.eye',
  (rows: number, columns?: number | null, settings?: SparseEyeOptions): SparseTensor => {
    const { k = 0, dtype } = options(settings, ['k', 'dtype']);
    return diags([ones([], dtype)], [integer('k', k)], [rows, columns ?? rows]);
  },
);

/** The diagonal of a matrix that is `k` above the main one, as a dense vector. */
export const diagonal = op('sparse.diagonal', (s: SparseTensor, k: number = 0): Tensor => {
  const own = toSparse(s);
  const [height, width] = checkMatrix(own.denseShape);
  const [row, column, length] = diagonalSpan(height, width, integer('k', k));
  const [rows, columns] = columnsOf(own);
  const masked = withValues(own, where(equal(sub(columns, rows), k), own.values, zerosLike(own.values)));
  // Summing along the longer axis leaves a result no longer than the main diagonal.
  const isTall = height > width;
  return cast(
    stretchOf(sum(masked, isTall ? 0 : 1), 0, isTall ? column : row, Math.max(length, 0)),
    own.dtype,
  );
});
