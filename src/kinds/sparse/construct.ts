/** Making a sparse tensor from a user's coordinates, which are checked. */

import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { checkShape, MAX_RANK, type Shape, sameShape } from '../../engine/basics/shape.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, tensor } from '../../ops/creation/creation.js';
import { ensure } from '../../ops/indexing/ensure.js';
import { type Indices, positionsNode, toIndices } from '../../ops/indexing/indices.js';
import { greaterEqual, where } from '../../ops/math/logic.js';
import { toTensor } from '../../ops/operands.js';
import { stored } from '../../ops/shapes/views.js';
import { assemble, type Facts, patternOf, withValues } from './pattern.js';
import type { SparseTensor } from './sparse-tensor.js';

/** Returns a copy of a user's dense shape, if a sparse tensor can have it. */
export function checkDenseShape(denseShape: unknown, name = 'the shape'): number[] {
  const shape = checkShape(denseShape, name);
  if (shape.length >= 1 && shape.length <= MAX_RANK && shape.every((length) => length <= MAX_SIZE))
    return shape;
  throw outOfRange(`${name} must have 1 to ${MAX_RANK} axes of at most ${MAX_SIZE}, got ${show(shape)}.`);
}

/** Returns `shape` if it has two axes. */
export function checkMatrix(shape: Shape): Shape {
  if (shape.length === 2) return shape;
  throw invalid(`expected a matrix, got shape ${show(shape)}.`);
}

/** A user's stored values. */
export function toValues(values: TensorLike): Tensor {
  const vector = toTensor(values);
  if (vector.rank === 1) return vector;
  throw invalid(`values must be a vector, got shape ${show(vector.shape)}.`);
}

function hasRepeats(coordinates: Int32Array, rank: number): boolean {
  const count = coordinates.length / rank;
  const bits = 33 - Math.clz32(count);
  // A hash table of entries, each as its end in `coordinates`, so that 0 is an empty slot.
  const table = new Int32Array(2 ** bits);
  for (let end = rank; end <= coordinates.length; end += rank) {
    let hash = 0;
    for (let i = end - rank; i < end; i++)
      hash = Math.imul((hash ^ (hash >>> 15)) + coordinates[i], 0x9e3779b1);
    let slot = hash >>> (32 - bits);
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1)) {
      let back = rank;
      while (back > 0 && coordinates[table[slot] - back] === coordinates[end - back]) back--;
      if (back === 0) return true;
    }
    table[slot] = end;
  }
  return false;
}

function factsAbout(coordinates: Int32Array, rank: number): Facts {
  let sortedAxes = rank;
  let unique = true;
  for (let start = rank; start < coordinates.length; start += rank) {
    let axis = 0;
    while (axis < rank && coordinates[start + axis] === coordinates[start + axis - rank]) axis++;
    if (axis === rank) unique = false;
    else if (coordinates[start + axis] < coordinates[start + axis - rank])
      sortedAxes = Math.min(sortedAxes, axis);
  }
  return { sortedAxes, unique: unique && (sortedAxes === rank || !hasRepeats(coordinates, rank)) };
}

/** A sparse tensor from rows of coordinates of the right shape. `sortedAxes` is what is known of those on the device. */
export function fromCoordinates(rows: Indices, values: Tensor, shape: Shape, sortedAxes = 0): SparseTensor {
  const rank = shape.length;
  const outside = (position: number, index: number): string => {
    const axis = position % rank;
    const allowed = shape[axis] ? `it must be from 0 to ${shape[axis] - 1}` : 'that axis has no entries';
    return `entry ${Math.floor(position / rank)} has index ${index} on axis ${axis}, which is out of range for denseShape ${show(shape)}: ${allowed}.`;
  };
  if (rows.values) {
    const coordinates = new Int32Array(rows.values.length);
    for (let i = 0; i < coordinates.length; i++) {
      if (!(rows.values[i] >= 0 && rows.values[i] < shape[i % rank]))
        throw outOfRange(outside(i, rows.values[i]));
      coordinates[i] = rows.values[i];
    }
    return assemble(
      new Tensor(positionsNode(coordinates, rows.shape)),
      values,
      shape,
      factsAbout(coordinates, rank),
    );
  }
  const given = new Tensor(rows.node);
  // As unsigned, a negative index is too large too.
  const isOutside = greaterEqual(cast(given, 'uint32'), tensor(shape, null, 'uint32'));
  const safe = ensure(where(isOutside, 0, cast(given, 'int32')), isOutside, [given], outside);
  return assemble(stored(safe), values, shape, { sortedAxes, unique: false });
}

/**
 * A sparse tensor from coordinates of shape `[nnz, rank]`, `nnz` values and the dense shape. Coordinates given as
 * arrays are checked now; those in a tensor, when a result that uses them is read.
 */
export const sparseTensor = op(
  'sparseTensor',
  (indices: TensorLike, values: TensorLike, denseShape: Shape): SparseTensor => {
    const shape = checkDenseShape(denseShape, 'denseShape');
    const vector = toValues(values);
    const given = toIndices(indices);
    const expected = [vector.size, shape.length];
    // An empty JavaScript array cannot say how long its rows are, and a typed array has no rows.
    const isFlat = given.values && given.shape.length === 1 && given.shape[0] === vector.size * shape.length;
    if (!isFlat && !sameShape(given.shape, expected)) {
      throw invalid(
        `${vector.size} values in denseShape ${show(shape)} need indices of shape ${show(expected)}, got ${show(given.shape)}.`,
      );
    }
    const known = indices instanceof Tensor && patternOf(indices);
    if (known && sameShape(known.denseShape, shape))
      return withValues({ indices, denseShape: shape }, vector);
    return fromCoordinates({ ...given, shape: expected }, vector, shape);
  },
);
