/** TensorFlow's scatters. They refuse negative indices. */

import { invalid, show } from '../../engine/basics/errors.js';
import { checkShape, type Shape, sameShape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { positionsOf } from '../../primitives/gather/selection.js';
import * as graph from '../../primitives/index.js';
import type { WriteMode } from '../../primitives/scatter/index.js';
import { toNode, toNodeOf } from '../operands.js';
import { selectByCoordinates } from './gather.js';
import { toIndices } from './indices.js';

/** A vector of `base` with `updates` written at trusted int32 `positions`, of which the negative ones are dropped. */
export const scatterAt = (mode: WriteMode, base: Tensor, positions: Tensor, updates: Tensor): Tensor =>
  new Tensor(graph.scatter(mode, base.node, positions.node, graph.broadcast(updates.node, positions.shape)));

function scatterRows(mode: WriteMode, base: Node, indices: TensorLike, updates: Node): Tensor {
  const given = toIndices(indices);
  // As in TensorFlow.js, a vector of indices is one coordinate for each update.
  const rows = given.shape.length === 1 ? { ...given, shape: [given.shape[0], 1] } : given;
  const selection = selectByCoordinates(base.shape, rows);
  if (!sameShape(updates.shape, selection.layout.shape)) {
    throw invalid(
      `indices of shape ${show(given.shape)} into shape ${show(base.shape)} need updates of shape ` +
        `${show(selection.layout.shape)}, got ${show(updates.shape)}.`,
    );
  }
  return new Tensor(graph.scatter(mode, base, positionsOf(selection), updates));
}

/**
 * Zeros of `shape`, with each of `updates` added at its row of `indices`. Repeated coordinates add up.
 */
export const scatterND = op('scatterND', (indices: TensorLike, updates: TensorLike, shape: Shape): Tensor => {
  const values = toNode(updates);
  return scatterRows('add', graph.constant(0, values.dtype, checkShape(shape)), indices, values);
});

/** A copy of `tensor` with each of `updates` written at its row of `indices`. The updates take its dtype. */
export type TensorScatter = (tensor: TensorLike, indices: TensorLike, updates: TensorLike) => Tensor;

const tensorScatter = (name: string, mode: WriteMode): TensorScatter =>
  op(name, (tensor: TensorLike, indices: TensorLike, updates: TensorLike) => {
    const base = toNode(tensor);
    return scatterRows(mode, base, indices, toNodeOf(updates, base.dtype));
  });

/** Overwrites at rows of coordinates. The last of repeated coordinates wins. */
export const tensorScatterUpdate: TensorScatter = tensorScatter('tensorScatterUpdate', 'set');
/** Adds at rows of coordinates, repeats included. */
export const tensorScatterAdd: TensorScatter = tensorScatter('tensorScatterAdd', 'add');
/** Keeps the smaller value at rows of coordinates. */
export const tensorScatterMin: TensorScatter = tensorScatter('tensorScatterMin', 'min');
/** Keeps the larger value at rows of coordinates. */
export const tensorScatterMax: TensorScatter = tensorScatter('tensorScatterMax', 'max');
