/** The methods of a ragged tensor. */

import { integer, options } from '../../engine/basics/arguments.js';
import { widen } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { asyncOp, callBack, op, type Stages } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, clone, counting, scalar } from '../../ops/creation/creation.js';
import { expandRanges, readTotal, runsOf } from '../../ops/editing/runs.js';
import { unravel } from '../../ops/indexing/coordinates.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { axisBound, inBounds, toIndices } from '../../ops/indexing/indices.js';
import { diff, pad } from '../../ops/indexing/pad.js';
import { add, minimum, sub } from '../../ops/math/arithmetic.js';
import { cumsum } from '../../ops/math/cumulative.js';
import { less, where } from '../../ops/math/logic.js';
import { broadcastTo, expandDims, flatten, reshape, stretchOf } from '../../ops/shapes/views.js';
import { checkDenseShape } from '../sparse/construct.js';
import { meanBetween } from '../sparse/means.js';
import { foldBetween } from '../sparse/order.js';
import { assemble } from '../sparse/pattern.js';
import type { SparseTensor } from '../sparse/sparse-tensor.js';
import { RaggedTensor } from './ragged-tensor.js';

/** The options of a ragged tensor's `toDense`. */
export interface PaddingOptions {
  /** The length of every row; longer ones are cut. The default is the longest, unless the splits are only on the device. */
  length?: number;
  /** What fills up the shorter rows. The default is 0. */
  pad?: number | boolean;
}

/** The length of each row, as int32. */
const rowLengths = op('rowLengths', (r: RaggedTensor): Tensor => diff(r.rowSplits));

/** The rows, padded or cut to one length. */
const toDense = op('toDense', (r: RaggedTensor, settings?: PaddingOptions): Tensor => {
  const { length = r.longest, pad: padding = 0 } = options(settings, ['length', 'pad']);
  if (length === undefined)
    throw invalid(
      'only the device knows the longest row, so pass {length}. It is await r.rowLengths().max().item().',
    );
  const [count, ...entry] = r.values.shape;
  const steps = counting(integer('length', length, 0));
  const filler = scalar(padding, r.dtype);
  const positions = add(expandDims(stretchOf(r.rowSplits, 0, 0, r.rowCount), 1), steps);
  const isStored = reshape(less(steps, expandDims(rowLengths(r), 1)), [
    ...positions.shape,
    ...entry.map(() => 1),
  ]);
  return where(
    isStored,
    count ? takeAt(r.values, minimum(positions, count - 1)) : broadcastTo(filler, entry),
    filler,
  );
});

/** The same entries as a sparse tensor. It is as wide as the longest row, or if only the device knows that, as all the rows together. */
const toSparse = op('toSparse', (r: RaggedTensor): SparseTensor => {
  const [count] = r.values.shape;
  const shape = checkDenseShape([r.rowCount, r.longest ?? count, ...r.values.shape.slice(1)]);
  const [entries, ...within] = unravel(counting(r.values.size), r.values.shape);
  const rows = takeAt(runsOf(stretchOf(r.rowSplits, 0, 1), count), entries);
  const columns = [rows, sub(entries, takeAt(r.rowSplits, rows)), ...within];
  return assemble(columns, flatten(r.values), shape, { sortedAxes: shape.length, unique: true });
});

/** Replaces the values by `fn(values)`, which keeps the length of their first axis. */
const mapValues = op('mapValues', (r: RaggedTensor, fn: (values: Tensor) => Tensor): RaggedTensor => {
  if (typeof fn !== 'function') throw wrongType(`expected a function of the values, got ${show(fn)}.`);
  const result = callBack(() => fn(clone(r.values)));
  const [count] = r.values.shape;
  if (result instanceof Tensor && result.shape[0] === count)
    return new RaggedTensor(clone(result), clone(r.rowSplits), r.longest);
  throw invalid(
    `the function must return a tensor with ${count} entries along its first axis, got ${show(result)}.`,
  );
});

/** The sum of each row. */
const sum = op(
  'sum',
  (r: RaggedTensor): Tensor => foldBetween('add', r.rowSplits, cast(r.values, widen(r.dtype))),
);

/** The mean of each row; NaN for an empty one. */
const mean = op('mean', (r: RaggedTensor): Tensor => meanBetween(r.rowSplits, r.values, rowLengths(r)));

/** The smallest value of each row; for an empty one Infinity, or the highest integer. */
const min = op('min', (r: RaggedTensor): Tensor => foldBetween('min', r.rowSplits, r.values));
/** The largest value of each row; for an empty one -Infinity, or the lowest integer. */
const max = op('max', (r: RaggedTensor): Tensor => foldBetween('max', r.rowSplits, r.values));

/** The rows `rows`, in that order. They may repeat. */
const gather = asyncOp('gather', function* (r: RaggedTensor, rows: TensorLike): Stages<RaggedTensor> {
  const given = toIndices(rows, 'rows');
  if (given.shape.length !== 1) throw invalid(`rows must be a vector, got shape ${show(given.shape)}.`);
  const wanted = new Tensor(
    inBounds(given, { ...axisBound([r.rowCount], 0, false), describe: () => 'the list of rows' }),
  );
  const [values, starts, lengths] = [
    clone(r.values),
    takeAt(r.rowSplits, wanted),
    takeAt(rowLengths(r), wanted),
  ];
  const [total, longest] = yield* readTotal(lengths);
  return new RaggedTensor(
    takeAt(values, expandRanges(starts, lengths, total)[1]),
    pad(cumsum(lengths), [[1, 0]]),
    longest,
  );
});

/** Each takes the ragged tensor first. */
export const raggedOps = { rowLengths, toDense, toSparse, mapValues, sum, mean, min, max, gather };
