/** Ops that keep some entries, or add some. Each reads back only how many there are. */
import { integers } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { replaced } from '../../engine/basics/lists.js';
import { type Shape, sameShape, upTo } from '../../engine/basics/shape.js';
import { asyncOp, type Stages } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, zerosLike } from '../../ops/creation/creation.js';
import { expandRanges, readTotal } from '../../ops/editing/runs.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { axisBound, inBounds, toIndices } from '../../ops/indexing/indices.js';
import { findTrue } from '../../ops/indexing/masks.js';
import { diff } from '../../ops/indexing/pad.js';
import { minimum, sub } from '../../ops/math/arithmetic.js';
import { equal, less } from '../../ops/math/logic.js';
import { all } from '../../ops/math/reduction.js';
import { toNodeOf } from '../../ops/operands.js';
import { countBelow } from '../../ops/order/keys.js';
import { concat } from '../../ops/shapes/joining.js';
import { broadcastTo } from '../../ops/shapes/views.js';
import { reorder } from './order.js';
import { assemble, columnsOf, factsOf, Ordering, toSparse } from './pattern.js';
import type { SparseTensor } from './sparse-tensor.js';

/** The entries of `s` at which `mask` is true, with the coordinates `indices` in `shape`. */
function* entriesWhere(
  s: SparseTensor,
  mask: Tensor,
  indices = s.indices,
  shape: Shape = s.denseShape,
): Stages<SparseTensor> {
  const chosen = yield* findTrue(mask);
  return assemble(takeAt(indices, chosen), takeAt(s.values, chosen), shape, factsOf(s));
}

/** The entries at which `mask`, which has one boolean for each, is true. */
export const retain = asyncOp('sparse.retain', (s: SparseTensor, mask: TensorLike): Stages<SparseTensor> => {
  const own = toSparse(s);
  const keeps = cast(mask, 'bool');
  if (sameShape(keeps.shape, [own.nnz])) return entriesWhere(own, keeps);
  throw invalid(
    `the mask must have one entry for each of the ${own.nnz} stored values, got shape ${show(keeps.shape)}.`,
  );
});

/** The block of `size` that starts at `begin`. As in TensorFlow it stops at the edge; so does a size of -1. */
export const slice = asyncOp(
  'sparse.slice',
  (s: SparseTensor, begin: readonly number[], size: readonly number[]): Stages<SparseTensor> => {
    const own = toSparse(s);
    const from = own.denseShape;
    const [starts, sizes] = [integers('begin', begin, 0), integers('size', size, -1)];
    if (
      starts.length !== from.length ||
      sizes.length !== from.length ||
      starts.some((start, axis) => start > from[axis])
    ) {
      throw outOfRange(
        `begin ${show(starts)} and size ${show(sizes)} must name each axis of denseShape ${show(from)}, and begin inside it.`,
      );
    }
    const shape = from.map((length, axis) =>
      Math.min(sizes[axis] < 0 ? length : sizes[axis], length - starts[axis]),
    );
    const moved = sub(own.indices, starts);
    return entriesWhere(own, all(less(cast(moved, 'uint32'), shape), 1), moved, shape);
  },
);

/** For each of `rows`, where its entries start in `byRow` and how many they are; and `byRow`. */
export function rangesOfRows(
  s: SparseTensor,
  rows: Tensor,
): [starts: Tensor, lengths: Tensor, byRow: Ordering] {
  const byRow = new Ordering(s, [0]);
  const [starts, ends] = [false, true].map((right) => countBelow(byRow.column(0), rows, right));
  return [starts, sub(ends, starts), byRow];
}

/** The rows `rows` along the first axis, in that order. They may repeat. */
export const gather = asyncOp(
  'sparse.gather',
  function* (s: SparseTensor, rows: TensorLike): Stages<SparseTensor> {
    const own = toSparse(s);
    const given = toIndices(rows, 'rows');
    if (given.shape.length !== 1) throw invalid(`rows must be a vector, got shape ${show(given.shape)}.`);
    const wanted = new Tensor(inBounds(given, axisBound(own.denseShape, 0, false)));
    // The sum makes a bad row reject here even if there are no entries to search.
    if (own.nnz === 0) yield* readTotal(minimum(wanted, 0));
    const [starts, lengths, byRow] = rangesOfRows(own, wanted);
    const [total] = yield* readTotal(lengths);
    const [owners, entries] = expandRanges(starts, lengths, total);
    const columns = upTo(own.denseShape.length).map((axis) =>
      axis ? takeAt(byRow.column(axis), entries) : owners,
    );
    const { sortedAxes, unique } = factsOf(own);
    return assemble(
      columns,
      takeAt(byRow.arrange(own.values), entries),
      replaced(own.denseShape, 0, wanted.size),
      { sortedAxes: Math.max(sortedAxes, 1), unique },
    );
  },
);

/** Stores `value` at the start of each row along the first axis that has no entry. The result is in row-major order. */
export const fillEmptyRows = asyncOp(
  'sparse.fillEmptyRows',
  function* (s: SparseTensor, value: TensorLike): Stages<SparseTensor> {
    const own = toSparse(s);
    const shape = own.denseShape;
    const filler = new Tensor(toNodeOf(value, own.dtype));
    if (filler.rank) throw invalid(`value must be a scalar, got shape ${show(filler.shape)}.`);
    if (shape[0] > 0 && shape.includes(0))
      throw invalid(`the rows of denseShape ${show(shape)} have no room for a value.`);
    const empty = yield* findTrue(equal(diff(new Ordering(own, [0]).splits()), 0));
    const columns = columnsOf(own).map((column, axis) => concat([column, axis ? zerosLike(empty) : empty]));
    return reorder(
      assemble(columns, concat([own.values, broadcastTo(filler, empty.shape)]), shape, {
        ...factsOf(own),
        sortedAxes: 0,
      }),
    );
  },
);
