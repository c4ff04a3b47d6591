/** Putting entries in row-major order, and merging repeated coordinates. */

import { oneOf, options } from '../../engine/basics/arguments.js';
import { widen } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import { asyncOp, op, type Stages } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { cast } from '../../ops/creation/creation.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { countRuns, numberRuns, splitsOf } from '../../ops/order/groups.js';
import { stretchOf } from '../../ops/shapes/views.js';
import type { Combiner } from '../../primitives/folds.js';
import * as graph from '../../primitives/index.js';
import { assemble, columnsOf, factsOf, Ordering, toSparse } from './pattern.js';
import type { SparseTensor } from './sparse-tensor.js';

/** Folds the rows of `values` from each split to the next. The result is the same on every run. */
export const foldBetween = (combiner: Combiner, splits: Tensor, values: Tensor): Tensor =>
  new Tensor(graph.segments(combiner, splits.node, values.node));

/** The same entries in row-major order. Repeated coordinates stay, side by side. */
export const reorder = op('sparse.reorder', (s: SparseTensor): SparseTensor => {
  const own = toSparse(s);
  const rank = own.denseShape.length;
  const ordering = new Ordering(own, upTo(rank));
  if (!ordering.order) return own;
  return assemble(ordering.arrange(own.indices), ordering.arrange(own.values), own.denseShape, {
    ...factsOf(own),
    sortedAxes: rank,
  });
});

/** `s`, which the caller owns, with one entry for each of its coordinates, in row-major order. */
export function* merged(s: SparseTensor, combiner: Combiner = 'add'): Stages<SparseTensor> {
  const sorted = reorder(s);
  if (factsOf(sorted).unique) return sorted;
  const ids = numberRuns(columnsOf(sorted));
  const count = yield* countRuns(ids);
  const splits = splitsOf(ids, count);
  const values = cast(foldBetween(combiner, splits, cast(sorted.values, widen(s.dtype))), s.dtype);
  const indices = takeAt(sorted.indices, stretchOf(splits, 0, 0, count));
  return assemble(indices, values, s.denseShape, { sortedAxes: s.denseShape.length, unique: true });
}

/** The options of `coalesce`. */
export interface CoalesceOptions {
  /** How the values at repeated coordinates are joined. The default is `'add'`. */
  op?: Combiner;
}

/** One entry for each of the coordinates, in row-major order. Stored zeros stay. */
export const coalesce = asyncOp(
  'sparse.coalesce',
  (s: SparseTensor, settings?: CoalesceOptions): Stages<SparseTensor> =>
    merged(toSparse(s), oneOf('op', options(settings, ['op']).op ?? 'add', ['add', 'mul', 'min', 'max'])),
);
