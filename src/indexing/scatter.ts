/** TensorFlow's scatters. They refuse negative indices. */
import { invalid, show } from '../core/errors.js';
import { checkShape, type Shape, sameShape } from '../core/shape.js';
import * as graph from '../graph/build.js';
import { op } from '../tensor/op.js';
import { toNode } from '../tensor/operands.js';
import { Tensor, type TensorLike } from '../tensor/tensor.js';
import { selectByCoordinates } from './gather.js';
import { toIndices } from './indices.js';
import { positionsOf } from './selection.js';

/**
 * Zeros of `shape`, with each of `updates` added at its row of `indices`. Repeated coordinates add up; float sums
 * of them may differ in the last bits from run to run.
 */
export const scatterND = op('scatterND', (indices: TensorLike, updates: TensorLike, shape: Shape): Tensor => {
  const target = checkShape(shape);
  const values = toNode(updates);
  const given = toIndices(indices);
  // As in TensorFlow.js, a vector of indices is one coordinate for each update.
  const rows = given.shape.length === 1 ? { ...given, shape: [given.shape[0], 1] } : given;
  const selection = selectByCoordinates(target, rows);
  if (!sameShape(values.shape, selection.layout.shape)) {
    throw invalid(
      `indices of shape ${show(given.shape)} into shape ${show(target)} need updates of shape ` +
        `${show(selection.layout.shape)}, got ${show(values.shape)}.`,
    );
  }
  return new Tensor(
    graph.scatter('add', graph.constant(0, values.dtype, target), positionsOf(selection), values),
  );
});
