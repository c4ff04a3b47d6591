import type { DType } from '../core/dtype.js';
import { invalid, outOfRange, show } from '../core/errors.js';
import { checkShape, MAX_RANK, type Shape } from '../core/shape.js';
import * as graph from '../graph/build.js';
import { MAX_SIZE, type Node } from '../graph/node.js';
import {
  axisBound,
  coordinateColumns,
  type Indices,
  positionsNode,
  resolveAll,
  toIndices,
} from '../indexing/indices.js';
import { op } from '../tensor/op.js';
import { toNode } from '../tensor/operands.js';
import { Tensor, type TensorLike } from '../tensor/tensor.js';

/** A tensor that stores only some of its values. Entries may come in any order, and repeated coordinates add up. */
export class SparseTensor {
  /** @internal */
  constructor(indices: Tensor, values: Tensor, denseShape: Shape) {
    this.indices = indices;
    this.values = values;
    this.denseShape = Object.freeze([...denseShape]);
  }

  /** The coordinates of each stored value: int32, of shape `[nnz, rank]`. */
  readonly indices: Tensor;
  /** The stored values, of shape `[nnz]`. */
  readonly values: Tensor;
  /** The shape of the whole tensor. Its product may be far more than any dense tensor could hold. */
  readonly denseShape: readonly number[];

  /** The number of stored values. */
  get nnz(): number {
    return this.values.size;
  }

  /** The element type. */
  get dtype(): DType {
    return this.values.dtype;
  }

  /** Disposes the indices and the values. */
  dispose(): void {
    this.indices.dispose();
    this.values.dispose();
  }

  /** Disposes the tensor at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}

function checkedIndices(indices: Indices, denseShape: Shape): Node {
  const bounds = denseShape.map((_, axis) => axisBound(denseShape, axis, false));
  if (indices.values) return positionsNode(resolveAll(indices.values, indices.shape, bounds), indices.shape);
  const columns = coordinateColumns(indices, bounds);
  return graph.concat(
    columns.map((column) => graph.reshape(column, [column.size, 1])),
    1,
  );
}

/**
 * A sparse tensor from coordinates of shape `[nnz, rank]`, `nnz` values and the dense shape. Coordinates given as
 * arrays are checked now; those in a tensor, when a result that uses them is read.
 */
export const sparseTensor = op(
  'sparseTensor',
  (indices: TensorLike, values: TensorLike, denseShape: Shape): SparseTensor => {
    const shape = checkShape(denseShape, 'denseShape');
    if (shape.length < 1 || shape.length > MAX_RANK || shape.some((length) => length > MAX_SIZE)) {
      throw outOfRange(
        `denseShape must have 1 to ${MAX_RANK} axes of at most ${MAX_SIZE}, got ${show(shape)}.`,
      );
    }
    const stored = toNode(values);
    if (stored.shape.length !== 1) throw invalid(`values must be a vector, got shape ${show(stored.shape)}.`);
    const given = toIndices(indices);
    // An empty JavaScript array cannot say how long its rows are.
    const rows =
      given.values?.length === 0 && given.shape[0] === 0 ? { ...given, shape: [0, shape.length] } : given;
    if (rows.shape.length !== 2 || rows.shape[0] !== stored.size || rows.shape[1] !== shape.length) {
      throw invalid(
        `${stored.size} values in denseShape ${show(shape)} need indices of shape ` +
          `${show([stored.size, shape.length])}, got ${show(rows.shape)}.`,
      );
    }
    return new SparseTensor(new Tensor(checkedIndices(rows, shape)), new Tensor(stored), shape);
  },
);
