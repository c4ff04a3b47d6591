/** Sums and means of chosen rows of a dense table, as in TensorFlow. The results are the same on every run. */

import { oneOf, options } from '../../engine/basics/arguments.js';
import { isIntegral, widen } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { sameShape, upTo } from '../../engine/basics/shape.js';
import { checkSize, MAX_SIZE } from '../../engine/graph/node.js';
import { asyncOp, op, readCount, type Stages } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, clone, ones } from '../../ops/creation/creation.js';
import { roundedFor, workingDType } from '../../ops/float-op.js';
import { ensure } from '../../ops/indexing/ensure.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { axisBound, inBounds, toIndices } from '../../ops/indexing/indices.js';
import { diff } from '../../ops/indexing/pad.js';
import { checkedIds } from '../../ops/indexing/segments.js';
import { add, divNoNan, maximum, mul, square } from '../../ops/math/arithmetic.js';
import { notEqual } from '../../ops/math/logic.js';
import { sqrt } from '../../ops/math/math.js';
import { fold } from '../../ops/math/reduction.js';
import { toNodeOf, toTensor } from '../../ops/operands.js';
import { splitsOf } from '../../ops/order/groups.js';
import { keysBelow, sortBy } from '../../ops/order/keys.js';
import { reshape, stretchOf } from '../../ops/shapes/views.js';
import { meanBetween, perRow } from './means.js';
import { foldBetween } from './order.js';
import { Ordering, toSparse } from './pattern.js';
import type { SparseTensor } from './sparse-tensor.js';

/**
 * Folds the rows `indices` of `data` by their `segmentIds`, which may come in any order; a negative one drops its row.
 * Without `numSegments` the highest id sets the shape, and the result is a promise.
 */
export interface SparseSegmentOp {
  (data: TensorLike, indices: TensorLike, segmentIds: TensorLike): Promise<Tensor>;
  (data: TensorLike, indices: TensorLike, segmentIds: TensorLike, numSegments: number): Tensor;
}

function checkedRows(table: Tensor, indices: TensorLike): Tensor {
  if (table.rank === 0) throw invalid('the table must have rows, got a scalar.');
  return new Tensor(inBounds(toIndices(indices), axisBound(table.shape, 0, false)));
}

function segmentOp(name: string, averages: boolean): SparseSegmentOp {
  const compute = (table: Tensor, rows: Tensor, ids: Tensor, count: number): Tensor => {
    if (rows.rank !== 1 || !sameShape(rows.shape, ids.shape)) {
      throw invalid(
        `indices and segmentIds must be vectors of one length, got shapes ${show(rows.shape)} and ${show(ids.shape)}.`,
      );
    }
    // The dropped rows go to a segment in front, which is cut off.
    const shifted = add(ids, 1);
    const order = sortBy(keysBelow(shifted, count + 1), 0);
    const splits = splitsOf(takeAt(shifted, order), count + 1);
    const values = takeAt(table, takeAt(rows, order));
    const folded = averages
      ? meanBetween(splits, values, maximum(diff(splits), 1))
      : foldBetween('add', splits, cast(values, widen(table.dtype)));
    return stretchOf(folded, 0, 1);
  };
  const sized = op(name, (data: TensorLike, indices: TensorLike, segmentIds: TensorLike, count: number) => {
    const table = toTensor(data);
    return compute(table, checkedRows(table, indices), checkedIds(segmentIds, count), count);
  });
  const unsized = asyncOp(
    name,
    function* (data: TensorLike, indices: TensorLike, segmentIds: TensorLike): Stages<Tensor> {
      const table = clone(data);
      const [rows, ids] = [checkedRows(table, indices), checkedIds(segmentIds, MAX_SIZE - 2)];
      return compute(
        table,
        rows,
        ids,
        Math.max(yield* readCount(fold('max', ids.node, upTo(ids.rank))), -1) + 1,
      );
    },
  );
  return ((data: TensorLike, indices: TensorLike, segmentIds: TensorLike, count?: number) =>
    count == null
      ? unsized(data, indices, segmentIds)
      : sized(data, indices, segmentIds, count)) as SparseSegmentOp;
}

/** The sum of each segment's rows. */
export const sparseSegmentSum: SparseSegmentOp = segmentOp('sparse.sparseSegmentSum', false);
/** The mean of each segment's rows; 0 for an empty one. */
export const sparseSegmentMean: SparseSegmentOp = segmentOp('sparse.sparseSegmentMean', true);

/** The options of `embeddingLookup`. */
export interface EmbeddingOptions {
  /** Whether the weighted sum stays (`'sum'`), or is divided by the weights' sum (`'mean'`, the default) or norm (`'sqrtn'`). */
  combiner?: 'sum' | 'mean' | 'sqrtn';
  /** A weight for each stored id, in their order. The default is 1. */
  weights?: TensorLike;
}

/** Plain numbers make float32 values, so whole ones count as ids too. */
function idsOf({ values }: SparseTensor): Tensor {
  if (isIntegral(values.dtype)) return values;
  const ids = cast(values, 'int32');
  return ensure(
    ids,
    notEqual(ids, values),
    [values],
    (entry, value) => `the ids must be integers, but entry ${entry} is ${value}.`,
  );
}

/**
 * The stored values of `s` are ids of rows of `table`. For each position along all but its last axis, this combines the
 * rows that it lists; with none it gives zeros.
 */
export const embeddingLookup = op(
  'sparse.embeddingLookup',
  (table: TensorLike, s: SparseTensor, settings?: EmbeddingOptions): Tensor => {
    const { combiner = 'mean', weights } = options(settings, ['combiner', 'weights']);
    oneOf('combiner', combiner, ['sum', 'mean', 'sqrtn']);
    const [source, own] = [toTensor(table), toSparse(s)];
    const dtype = workingDType(source.dtype);
    const given = weights === undefined ? ones([own.nnz], dtype) : new Tensor(toNodeOf(weights, dtype));
    if (!sameShape(given.shape, [own.nnz]))
      throw invalid(
        `weights must have one entry for each of the ${own.nnz} ids, got shape ${show(given.shape)}.`,
      );
    const shape = [...own.denseShape.slice(0, -1), ...source.shape.slice(1)];
    checkSize(shape, 'float32');
    const ordering = new Ordering(own, upTo(own.denseShape.length - 1));
    const [rows, factors, splits] = [
      takeAt(source, ordering.arrange(checkedRows(source, idsOf(own)))),
      ordering.arrange(given),
      ordering.splits(),
    ];
    const sums = foldBetween('add', splits, mul(rows, perRow(factors, rows)));
    if (combiner === 'sum') return reshape(roundedFor(sums, source.dtype), shape);
    const scale =
      combiner === 'mean'
        ? foldBetween('add', splits, factors)
        : sqrt(foldBetween('add', splits, square(factors)));
    return reshape(roundedFor(divNoNan(sums, perRow(scale, sums)), source.dtype), shape);
  },
);
