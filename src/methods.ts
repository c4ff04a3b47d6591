/** Installs the ops as methods of the four kinds of tensor. */

import type { Shape } from './core/shape.js';
import { namedOps } from './named/index.js';
import { NamedTensor } from './named/named-tensor.js';
import * as ops from './ops/index.js';
import { concat, stack } from './ops/joining.js';
import { where } from './ops/logic.js';
import { raggedOps } from './ragged/ops.js';
import { RaggedTensor } from './ragged/ragged-tensor.js';
import * as sparseOps from './sparse/methods.js';
import { SparseTensor } from './sparse/sparse-tensor.js';
import { install, type Methods } from './tensor/install.js';
import { Tensor, type TensorLike } from './tensor/tensor.js';

const listOf = (others: Tensor | readonly TensorLike[]): readonly TensorLike[] =>
  Array.isArray(others) ? others : [others as Tensor];

/** The methods whose arguments TensorFlow.js orders differently from the function's. */
export const reordered = {
  /** This tensor where `condition` is true, else `other`. */
  where: (x: Tensor, condition: TensorLike, other: TensorLike): Tensor => where(condition, x, other),
  /** Joins this tensor and `others` along an existing axis. */
  concat: (x: Tensor, others: Tensor | readonly TensorLike[], axis?: number): Tensor =>
    concat([x, ...listOf(others)], axis),
  /** Joins this tensor and `others` along a new axis. */
  stack: (x: Tensor, others: Tensor | readonly TensorLike[], axis?: number): Tensor =>
    stack([x, ...listOf(others)], axis),
};

declare module './tensor/tensor.js' {
  interface Tensor extends Omit<Methods<typeof ops>, 'asStrided'>, Methods<typeof reordered> {
    // A real method, since Variable overrides it.
    /** A view with any strides and offset, in elements, as the function `asStrided` gives. */
    asStrided(shape: Shape, strides: readonly number[], offset?: number): Tensor;
    /** A view with the axes reversed. */
    readonly T: Tensor;
  }
}

declare module './sparse/sparse-tensor.js' {
  interface SparseTensor extends Methods<typeof sparseOps> {}
}

declare module './named/named-tensor.js' {
  interface NamedTensor extends Methods<typeof namedOps> {}
}

declare module './ragged/ragged-tensor.js' {
  interface RaggedTensor extends Methods<typeof raggedOps> {}
}

install(Tensor.prototype, { ...ops, ...reordered });
install(NamedTensor.prototype, namedOps);
install(RaggedTensor.prototype, raggedOps);
install(SparseTensor.prototype, sparseOps);
Object.defineProperty(Tensor.prototype, 'T', {
  get(this: Tensor): Tensor {
    return ops.transpose(this);
  },
});
