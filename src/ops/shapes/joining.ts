/** Ops that build one tensor from several. */

import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { inserted, replaced } from '../../engine/basics/lists.js';
import { resolveAxis, sameShape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { inCommonDType } from '../operands.js';

function partsOf(tensors: readonly TensorLike[]): Node[] {
  if (!Array.isArray(tensors) || tensors.length === 0) {
    throw wrongType(`expected a list of at least one tensor, got ${show(tensors)}.`);
  }
  return inCommonDType(tensors);
}

function requireAlike(parts: readonly Node[], rule: string, alike: (part: Node) => boolean): void {
  const odd = parts.findIndex((part) => !alike(part));
  if (odd < 0) return;
  throw invalid(
    `${rule}, but tensor 0 has shape ${show(parts[0].shape)} and tensor ${odd} has ${show(parts[odd].shape)}.`,
  );
}

function join(parts: readonly Node[], axis: number): Tensor {
  const { shape } = parts[0];
  const along = resolveAxis(axis, shape);
  const fits = (part: Node): boolean =>
    sameShape(replaced(part.shape, along, shape[along]), shape) && part.shape.length === shape.length;
  requireAlike(parts, `the shapes must agree on every axis but ${axis}`, fits);
  return new Tensor(graph.concat(parts, along));
}

/** Joins tensors along an existing axis. */
export const concat = op(
  'concat',
  (tensors: readonly TensorLike[], axis: number = 0): Tensor => join(partsOf(tensors), axis),
);

/** Joins tensors of one shape along a new axis. */
export const stack = op('stack', (tensors: readonly TensorLike[], axis: number = 0): Tensor => {
  const parts = partsOf(tensors);
  const { shape } = parts[0];
  requireAlike(parts, 'the shapes must be equal', (part) => sameShape(part.shape, shape));
  const along = resolveAxis(axis, shape, 1);
  return join(
    parts.map((part) => graph.reshape(part, inserted(shape, along, 1))),
    along,
  );
});

/** Puts vectors side by side as the columns of a matrix. Matrices join with all their columns. */
export const columnStack = op(
  'columnStack',
  (tensors: readonly TensorLike[]): Tensor =>
    join(
      partsOf(tensors).map((part) => (part.shape.length < 2 ? graph.reshape(part, [part.size, 1]) : part)),
      1,
    ),
);
