/** TensorFlow's unsorted segment ops. A negative id drops its slice. */

import { integer } from '../../engine/basics/arguments.js';
import { isFloat, widen } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { showPosition } from '../../engine/basics/host-values.js';
import { sameShape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import type { Combiner } from '../../primitives/folds.js';
import { positionsOf } from '../../primitives/gather/selection.js';
import * as graph from '../../primitives/index.js';
import { cast, ones, scalar } from '../creation/creation.js';
import { asInexact, roundedFor } from '../float-op.js';
import { div, maximum } from '../math/arithmetic.js';
import { exactMean, roundedMean } from '../math/integers.js';
import { less, where } from '../math/logic.js';
import { largestFinite, outgrowsFloat, toTensor } from '../operands.js';
import { broadcastTo, reshape } from '../shapes/views.js';
import { selectAlong } from './gather.js';
import { inBounds, positionsNode, resolveIndex, toIndices, trusted } from './indices.js';

/** Folds the slices of `x` by their id, into `numSegments` slices. The ids have the leading axes of `x`. */
export type SegmentOp = (x: TensorLike, segmentIds: TensorLike, numSegments: number) => Tensor;

/** The ids as int32, checked to be below `count`, with -1 for each negative one. */
export function checkedIds(segmentIds: TensorLike, count: number): Tensor {
  const { shape, values, node } = toIndices(segmentIds, 'segmentIds');
  const bound = {
    length: integer('numSegments', count, 0),
    fromEnd: false,
    describe: () => 'the list of segments',
  };
  if (node) {
    const ids = new Tensor(node);
    return where(less(ids, 0), -1, new Tensor(inBounds({ shape, node: maximum(ids, 0).node }, bound)));
  }
  const ids = Int32Array.from(values, (id, i) =>
    id < 0 ? -1 : resolveIndex(id, bound, () => showPosition(i, shape)),
  );
  return new Tensor(positionsNode(ids, shape));
}

function foldSegments(
  combiner: Combiner,
  x: Tensor,
  ids: Tensor,
  count: number,
  initial = new Tensor(graph.constant(graph.neutralValue(combiner, x.dtype), x.dtype)),
): Tensor {
  if (!sameShape(ids.shape, x.shape.slice(0, ids.rank))) {
    throw invalid(
      `segmentIds must have the leading axes of shape ${show(x.shape)}, got shape ${show(ids.shape)}.`,
    );
  }
  const shape = [count, ...x.shape.slice(ids.rank)];
  const base = broadcastTo(initial, shape).node;
  // An id of -1 moves every position of its slice below zero.
  const positions = positionsOf(selectAlong(shape, trusted(ids.node), 0, false));
  return new Tensor(graph.scatter(combiner, base, positions, x.node));
}

/** The number of slices in each segment, shaped to broadcast to their fold. */
const sizesOf = (x: Tensor, ids: Tensor, count: number): Tensor =>
  reshape(foldSegments('add', ones(ids.shape, 'int32'), ids, count), [
    count,
    ...x.shape.slice(ids.rank).map(() => 1),
  ]);

/** Only an empty segment starts from a finite float, which would hide an infinity in any other. */
function extremes(combiner: 'min' | 'max', x: Tensor, ids: Tensor, count: number): Tensor {
  if (!isFloat(x.dtype)) return foldSegments(combiner, x, ids, count);
  const neutral = graph.neutralValue(combiner, x.dtype);
  const initial = where(
    sizesOf(x, ids, count),
    scalar(neutral, x.dtype),
    Math.sign(neutral) * largestFinite(x.dtype),
  );
  return foldSegments(combiner, x, ids, count, initial);
}

const segmentOp = (name: string, fold: (x: Tensor, ids: Tensor, count: number) => Tensor): SegmentOp =>
  op(name, (x: TensorLike, segmentIds: TensorLike, numSegments: number) =>
    fold(toTensor(x), checkedIds(segmentIds, numSegments), numSegments),
  );

/** The sum of each segment. */
export const unsortedSegmentSum: SegmentOp = segmentOp('unsortedSegmentSum', (x, ids, count) =>
  foldSegments('add', cast(x, widen(x.dtype)), ids, count),
);

/** The mean of each segment, for integers in float32; 0 for an empty one. */
export const unsortedSegmentMean: SegmentOp = segmentOp('unsortedSegmentMean', (x, ids, count) => {
  const total = (values: Tensor): Tensor => foldSegments('add', values, ids, count);
  const sizes = sizesOf(x, ids, count);
  const divisors = maximum(sizes, 1);
  if (x.dtype === 'int64') return cast(div(total(cast(x, 'float64')), divisors), 'float32');
  if (!outgrowsFloat(x.dtype) || x.size === 0) return roundedFor(div(total(asInexact(x)), divisors), x.dtype);
  return where(sizes, roundedMean(exactMean(x, total, ids.size, divisors)), 0);
});

/** The smallest value of each segment; the dtype's highest finite value for an empty one. */
export const unsortedSegmentMin: SegmentOp = segmentOp('unsortedSegmentMin', (x, ids, count) =>
  extremes('min', x, ids, count),
);

/** The largest value of each segment; the dtype's lowest finite value for an empty one. */
export const unsortedSegmentMax: SegmentOp = segmentOp('unsortedSegmentMax', (x, ids, count) =>
  extremes('max', x, ids, count),
);
