/** SciPy's compressed formats, by rows (CSR) and by columns (CSC). */
import { invalid, show } from '../../engine/basics/errors.js';
import { type Shape, sameShape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, clone } from '../../ops/creation/creation.js';
import { runsOf } from '../../ops/editing/runs.js';
import { toIndices } from '../../ops/indexing/indices.js';
import { add } from '../../ops/math/arithmetic.js';
import { toNodeOf } from '../../ops/operands.js';
import { splitsOf } from '../../ops/order/groups.js';
import { stack } from '../../ops/shapes/joining.js';
import { stretchOf } from '../../ops/shapes/views.js';
import { checkDenseShape, checkMatrix, fromCoordinates, toValues } from './construct.js';
import { kept, Ordering, toSparse } from './pattern.js';
import type { SparseTensor } from './sparse-tensor.js';
import { checkedSplits } from './splits.js';

/** A compressed matrix. Row (or column) `i` has the entries from `indptr[i]` to before `indptr[i + 1]`. */
export interface Compressed {
  /** The stored values. */
  data: Tensor;
  /** The other coordinate of each, ascending within its row (or column). */
  indices: Tensor;
  /** Where each row (or column) starts, and last where they end. */
  indptr: Tensor;
}

const expander = (name: string, axis: 0 | 1) =>
  op(name, (data: TensorLike, indices: TensorLike, indptr: TensorLike, shape: Shape): SparseTensor => {
    const denseShape = checkMatrix(checkDenseShape(shape));
    const values = toValues(data);
    const [minor, pointers] = [toIndices(indices), toIndices(indptr, 'indptr')];
    if (!sameShape(minor.shape, values.shape) || !sameShape(pointers.shape, [denseShape[axis] + 1])) {
      throw invalid(
        `${values.size} values in shape ${show(shape)} need indices of shape ${show(values.shape)} and indptr of shape ` +
          `${show([denseShape[axis] + 1])}, got ${show(minor.shape)} and ${show(pointers.shape)}.`,
      );
    }
    const splits = checkedSplits(pointers, values.size, 'indptr');
    if (minor.values && pointers.values) {
      const rows = new Float64Array(2 * values.size);
      for (let entry = 0, major = 0; entry < values.size; entry++) {
        while (pointers.values[major + 1] <= entry) major++;
        rows[2 * entry + axis] = major;
        rows[2 * entry + 1 - axis] = minor.values[entry];
      }
      return fromCoordinates({ shape: [values.size, 2], values: rows }, values, denseShape);
    }
    const others = cast(new Tensor(minor.node ?? toNodeOf(indices, 'int32')), 'int32');
    const columns = [runsOf(stretchOf(splits, 0, 1), values.size), others];
    // With one row the search reads no pointer, so they are brought in here, with any error of theirs.
    const rows = add(stack(axis ? columns.reverse() : columns, 1), stretchOf(splits, 0, 0, 1));
    return fromCoordinates(toIndices(rows), values, denseShape, 1 - axis);
  });

/** A sparse matrix from SciPy's CSR triple. */
export const fromCSR = expander('sparse.fromCSR', 0);
/** A sparse matrix from SciPy's CSC triple. */
export const fromCSC = expander('sparse.fromCSC', 1);

const compressor = (name: string, axis: 0 | 1) =>
  op(name, (s: SparseTensor): Compressed => {
    const own = toSparse(s);
    const { [axis]: count } = checkMatrix(own.denseShape);
    const ordering = new Ordering(own, [axis, 1 - axis]);
    return {
      data: clone(ordering.arrange(own.values)),
      indices: ordering.column(1 - axis),
      indptr: kept(own, `splits ${axis}`, () => splitsOf(ordering.column(axis), count)),
    };
  });

/** SciPy's CSR triple. Repeated coordinates stay; `coalesce` merges them. */
export const toCSR = compressor('sparse.toCSR', 0);
/** SciPy's CSC triple. Repeated coordinates stay; `coalesce` merges them. */
export const toCSC = compressor('sparse.toCSC', 1);
