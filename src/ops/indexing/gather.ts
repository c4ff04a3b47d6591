/** TensorFlow's gathers. They refuse negative indices. */
import { integer } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { rowMajor } from '../../engine/basics/layout.js';
import { resolveAxis, type Shape, sameShape, upTo } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { readSelection, type Selection, select, withIndexAxes } from '../../primitives/gather/selection.js';
import { reshape } from '../../primitives/view/index.js';
import { toNode } from '../operands.js';
import { axisBound, coordinateColumns, type Indices, inBounds, toIndices, trusted } from './indices.js';

function checkBatch(batchDims: number, most: number, shape: Shape, indices: Shape): number {
  const count = integer('batchDims', batchDims) < 0 ? batchDims + indices.length : batchDims;
  const both = (): string => `shape ${show(shape)} and indices of shape ${show(indices)}`;
  if (count < 0 || count > most)
    throw outOfRange(`batchDims must be from 0 to ${most} for ${both()}, got ${batchDims}.`);
  if (!sameShape(shape.slice(0, count), indices.slice(0, count))) {
    throw invalid(`with batchDims ${batchDims}, the first ${count} axes must agree in ${both()}.`);
  }
  return count;
}

/** The slices along `axis` that `indices` pick. Their first `batch` axes pair with those of the source. */
export function selectAlong(
  shape: Shape,
  indices: Indices,
  axis: number,
  fromEnd: boolean,
  batch = 0,
): Selection {
  const own = indices.shape.slice(batch);
  const padded = [...shape.slice(0, axis).map((length, i) => (i < batch ? length : 1)), ...own];
  const picks = [{ axis, indices: reshape(inBounds(indices, axisBound(shape, axis, fromEnd)), padded) }];
  return select(shape, withIndexAxes(rowMajor(shape), axis, axis + 1, own), picks, padded.length);
}

/** The slices of `source` along `axis` at int32 `positions`, which are known to be in bounds. */
export const takeAt = (source: Tensor, positions: Tensor, axis = 0): Tensor =>
  new Tensor(readSelection(source.node, selectAlong(source.shape, trusted(positions.node), axis, false)));

/** The slices that rows of coordinates pick. Their first `batchDims` axes pair with those of the source. */
export function selectByCoordinates(shape: Shape, indices: Indices, batchDims = 0): Selection {
  const rows = indices.shape.slice(0, -1);
  const depth = indices.shape.at(-1);
  if (depth === undefined)
    throw invalid('indices must have a last axis that holds the coordinates, got a scalar.');
  const batch = checkBatch(batchDims, Math.min(rows.length, shape.length), shape, indices.shape);
  if (batch + depth > shape.length) {
    throw invalid(
      `indices of shape ${show(indices.shape)} hold ${depth} coordinates in each row, but shape ${show(shape)} ` +
        `has only ${shape.length - batch} axes to index.`,
    );
  }
  const columns = coordinateColumns(
    indices,
    upTo(depth).map((i) => axisBound(shape, batch + i, false)),
  );
  const layout = withIndexAxes(rowMajor(shape), batch, batch + depth, rows.slice(batch));
  return select(
    shape,
    layout,
    columns.map((column, i) => ({ axis: batch + i, indices: column })),
    rows.length,
  );
}

/**
 * The slices of `x` at `indices` along `axis`, whose place the axes of `indices` take. With `batchDims`, that many
 * leading axes of `x` and `indices` are paired.
 */
export const gather = op(
  'gather',
  (x: TensorLike, indices: TensorLike, axis: number = 0, batchDims: number = 0): Tensor => {
    const source = toNode(x);
    const { shape } = source;
    const given = toIndices(indices);
    const along = resolveAxis(axis, shape);
    const batch = checkBatch(batchDims, Math.min(along, given.shape.length), shape, given.shape);
    return new Tensor(readSelection(source, selectAlong(shape, given, along, false, batch)));
  },
);

/**
 * The elements or slices of `x` at the coordinates along the last axis of `indices`. With `batchDims`, that many
 * leading axes of `x` and `indices` are paired.
 */
export const gatherND = op(
  'gatherND',
  (x: TensorLike, indices: TensorLike, batchDims: number = 0): Tensor => {
    const source = toNode(x);
    return new Tensor(
      readSelection(source, selectByCoordinates(source.shape, toIndices(indices), batchDims)),
    );
  },
);
