import type { DType } from '../../engine/basics/dtype.js';
import type { Shape } from '../../engine/basics/shape.js';
import type { Tensor } from '../../engine/tensor/tensor.js';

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
