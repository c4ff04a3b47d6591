/** Ops that make an axis longer or shorter. None flattens: above rank 1 they need an axis. */

import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import { replaced } from '../../engine/basics/lists.js';
import { broadcastsTo, collapsed, resolveAxis, type Shape, sameShape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { counting, fill, positionsAlong } from '../creation/creation.js';
import { ensure } from '../indexing/ensure.js';
import { takeAt } from '../indexing/gather.js';
import {
  axisBound,
  type Indices,
  inBounds,
  positionsNode,
  resolveAll,
  resolveIndex,
  toIndices,
  truePositions,
} from '../indexing/indices.js';
import { type IndexItem, parseItems, resolveSlice } from '../indexing/items.js';
import { scatterAt } from '../indexing/scatter.js';
import { takeInLanes, unpermute } from '../indexing/take.js';
import { fitted } from '../indexing/write.js';
import { add, maximum, minimum, sub } from '../math/arithmetic.js';
import { cumsum } from '../math/cumulative.js';
import { equal, greater, greaterEqual, notEqual, where } from '../math/logic.js';
import { toNodeOf, toTensor } from '../operands.js';
import { argsort } from '../order/sort.js';
import { concat } from '../shapes/joining.js';
import { broadcastTo, moveAxis, reshape, stretchOf } from '../shapes/views.js';

function requiredAxis(axis: number | undefined, shape: Shape): number {
  if (axis == null && shape.length > 1)
    throw invalid(`shape ${show(shape)} has several axes, so axis is required. Nothing is flattened.`);
  return resolveAxis(axis ?? 0, shape);
}

function indexVector(operand: TensorLike, name: string): Indices {
  const indices = toIndices(operand, name);
  if (indices.shape.length > 1)
    throw invalid(`${name} must be one integer or a vector, got shape ${show(indices.shape)}.`);
  return indices;
}

const gapBound = (shape: Shape, axis: number) => ({ ...axisBound(shape, axis, true), gaps: true });

/** `values` as `count` slices of `source` along `axis`. */
const asSlices = (values: Tensor, source: Tensor, axis: number, count: number): Tensor =>
  new Tensor(fitted(values.node, replaced(source.shape, axis, count)));

/** For each position along the longer axis: which new slice goes there, or -1. */
const ownersOf = (positions: Tensor, length: number): Tensor =>
  scatterAt('set', fill([length], -1, 'int32'), positions, counting(positions.size));

/** The new slices where `owners` says, and the old ones in order around them. */
function interleave(source: Tensor, slices: Tensor, owners: Tensor, axis: number): Tensor {
  if (slices.shape[axis] === 0) return source;
  const added = takeAt(slices, maximum(owners, 0), axis);
  if (source.shape[axis] === 0) return added;
  const isNew = greaterEqual(owners, 0);
  const kept = takeAt(source, maximum(sub(counting(owners.size), cumsum(isNew)), 0), axis);
  return where(new Tensor(graph.alongAxis(isNew.node, kept.shape, axis)), added, kept);
}

/**
 * NumPy's `insert`: puts `values` before the entries `gaps` of `x` along `axis`. Values for equal gaps keep their
 * order. One gap takes all the values; if it is a plain integer, their first axis counts the new slices.
 */
export const insert = op(
  'insert',
  (x: TensorLike, gaps: TensorLike, values: TensorLike, axis?: number): Tensor => {
    const source = toTensor(x);
    const along = requiredAxis(axis, source.shape);
    const given = indexVector(gaps, 'gaps');
    const bound = gapBound(source.shape, along);
    let additions = new Tensor(toNodeOf(values, source.dtype));
    const places = reshape(new Tensor(inBounds(given, bound)), [-1]);
    if (places.size === 1) {
      additions = reshape(additions, [
        ...source.shape.slice(additions.rank).map(() => 1),
        ...additions.shape,
      ]);
      if (given.shape.length === 0) additions = moveAxis(additions, 0, along);
    }
    const count = places.size === 1 ? additions.shape[along] : places.size;
    const slices = asSlices(additions, source, along, count);
    if (places.size === 1 && given.values) {
      const gap = resolveIndex(given.values[0], bound);
      return concat([stretchOf(source, along, 0, gap), slices, stretchOf(source, along, gap)], along);
    }
    const earlier = places.size === 1 ? counting(count) : unpermute(counting(count), argsort(places), 0);
    return interleave(source, slices, ownersOf(add(places, earlier), bound.length + count), along);
  },
);

/** Inserts slices along `axis` so that they end up at `positions` of the result, which must all differ. */
export const insertAt = op(
  'insertAt',
  (x: TensorLike, positions: TensorLike, values: TensorLike, axis?: number): Tensor => {
    const source = toTensor(x);
    const along = requiredAxis(axis, source.shape);
    const given = indexVector(positions, 'positions');
    const count = given.shape[0] ?? 1;
    const bound = axisBound(replaced(source.shape, along, source.shape[along] + count), along, true);
    const repeated = (position: number): string =>
      `position ${position} is given twice, but it can hold only one new value.`;
    const seen = new Set<number>();
    for (const position of given.values ? resolveAll(given.values, given.shape, [bound]) : []) {
      if (seen.has(position)) throw invalid(repeated(position));
      seen.add(position);
    }
    const places = reshape(new Tensor(inBounds(given, bound)), [count]);
    let owners = ownersOf(places, bound.length);
    if (given.node)
      owners = ensure(owners, notEqual(takeAt(owners, places), counting(count)), [places], (_, place) =>
        repeated(place),
      );
    const additions = new Tensor(toNodeOf(values, source.dtype));
    const isOneSlice = given.shape.length === 0 && sameShape(additions.shape, replaced(source.shape, along));
    const slices = isOneSlice
      ? reshape(additions, collapsed(source.shape, [along]))
      : asSlices(additions, source, along, count);
    return interleave(source, slices, owners, along);
  },
);

/** Inserts one value into each lane along `axis`, at the lane's own gap. Both broadcast to the shape without `axis`. */
export const insertAlongAxis = op(
  'insertAlongAxis',
  (x: TensorLike, gaps: TensorLike, values: TensorLike, axis?: number): Tensor => {
    const source = toTensor(x);
    const { shape } = source;
    const along = requiredAxis(axis, shape);
    const [across, kept] = [replaced(shape, along), collapsed(shape, [along])];
    const perLane = (name: string, given: Tensor): Tensor => {
      const target = given.rank === shape.length ? kept : across;
      if (broadcastsTo(given.shape, target)) return reshape(broadcastTo(given, target), kept);
      throw invalid(
        `${name} must have one entry for each lane, in shape ${show(target)}, got shape ${show(given.shape)}.`,
      );
    };
    const gap = perLane('gaps', new Tensor(inBounds(toIndices(gaps, 'gaps'), gapBound(shape, along))));
    const value = perLane('values', new Tensor(toNodeOf(values, source.dtype)));
    const steps = positionsAlong(replaced(shape, along, shape[along] + 1), along);
    const old = shape[along]
      ? takeInLanes(source, minimum(sub(steps, greater(steps, gap)), shape[along] - 1), along)
      : value;
    return where(equal(steps, gap), value, old);
  },
);

/** NumPy's `delete`: `x` without some entries along `axis`. They are integers, a slice or booleans, on the host. */
export const remove = op(
  'remove',
  (x: TensorLike, indices: Exclude<IndexItem, null>, axis?: number): Tensor => {
    const source = toTensor(x);
    const along = requiredAxis(axis, source.shape);
    if (indices instanceof Tensor) {
      throw wrongType(
        'the indices must be on the host, as the shape depends on them. Pass await indices.data(), or use booleanMask.',
      );
    }
    const bound = axisBound(source.shape, along, true);
    const stays = new Uint8Array(bound.length).fill(1);
    const [item, ...more] = parseItems([indices]);
    if (item.kind === 'slice' && more.length === 0) {
      const [start, count, step] = resolveSlice(item.slice, bound.length);
      for (let i = 0; i < count; i++) stays[start + i * step] = 0;
    } else if (item.kind === 'mask') {
      if (!sameShape(item.shape, [bound.length]))
        throw invalid(`a mask of shape ${show(item.shape)} does not match ${bound.describe()}.`);
      for (const position of truePositions(flattenValues(indices).values)) stays[position] = 0;
    } else {
      const { values = [], shape } = toIndices(indices as TensorLike);
      for (const position of resolveAll(values, shape, [bound])) stays[position] = 0;
    }
    const positions = truePositions(stays);
    return takeAt(source, new Tensor(positionsNode(positions, [positions.length])), along);
  },
);
