/** Installs the ops as methods of the four kinds of tensor. */

import type { Shape } from '../engine/basics/shape.js';
import { Tensor, type TensorLike } from '../engine/tensor/tensor.js';
import { namedOps } from '../kinds/named/index.js';
import { NamedTensor } from '../kinds/named/named-tensor.js';
import { raggedOps } from '../kinds/ragged/ops.js';
import { RaggedTensor } from '../kinds/ragged/ragged-tensor.js';
import * as sparseOps from '../kinds/sparse/methods.js';
import { SparseTensor } from '../kinds/sparse/sparse-tensor.js';
import * as ops from '../ops/index.js';
import { where } from '../ops/math/logic.js';
import { concat, stack } from '../ops/shapes/joining.js';
import { install, type Methods } from './install.js';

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

declare module '../engine/tensor/tensor.js' {
  interface Tensor extends Omit<Methods<typeof ops>, 'asStrided'>, Methods<typeof reordered> {
    // A real method, since Variable overrides it.
    /** A view with any strides and offset, in elements, as the function `asStrided` gives. */
    asStrided(shape: Shape, strides: readonly number[], offset?: number): Tensor;
  }
}

declare module '../kinds/sparse/sparse-tensor.js' {
  interface SparseTensor extends Methods<typeof sparseOps> {}
}

declare module '../kinds/named/named-tensor.js' {
  interface NamedTensor extends Methods<typeof namedOps> {}
}

declare module '../kinds/ragged/ragged-tensor.js' {
  interface RaggedTensor extends Methods<typeof raggedOps> {}
}

install(Tensor.prototype, { ...ops, ...reordered });
install(NamedTensor.prototype, namedOps);
install(RaggedTensor.prototype, raggedOps);
install(SparseTensor.prototype, sparseOps);
