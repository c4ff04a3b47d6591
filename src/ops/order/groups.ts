/** Runs of equal keys, and `unique`. */
import { flag, options } from '../../engine/basics/arguments.js';
import { replaced } from '../../engine/basics/lists.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { asyncOp, readCount, type Stages } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { clone, counting, positionsAlong, zeros } from '../creation/creation.js';
import { takeAt } from '../indexing/gather.js';
import { diff } from '../indexing/pad.js';
import { takeInLanes, unpermute } from '../indexing/take.js';
import { add, maximum, minimum, mul, sub } from '../math/arithmetic.js';
import { cumsum } from '../math/cumulative.js';
import { logicalOr, notEqual } from '../math/logic.js';
import { alongOrFlat, moveAxis, reshape, stretchOf, transpose, unstack } from '../shapes/views.js';
import { countBelow, type Keys, keysBelow, keysOf, orderBy, sortBy } from './keys.js';

/** Numbers the runs along the last axis in which all of `columns`, integers of one shape, stay the same. */
export function numberRuns(columns: readonly Tensor[]): Tensor {
  const { shape } = columns[0];
  const last = shape.length - 1;
  const before = maximum(sub(positionsAlong(shape, last), 1), 0);
  const changes = columns.map((column) => notEqual(column, takeInLanes(column, before, last)));
  return cumsum(
    changes.reduce((a, b) => logicalOr(a, b)),
    last,
  );
}

/** Reads how many runs `numberRuns` found in a vector. */
export function* countRuns(ids: Tensor): Stages<number> {
  return ids.size ? 1 + (yield* readCount(stretchOf(ids, 0, ids.size - 1))) : 0;
}

/** Where the items with each id below `count` start among sorted `ids`, and last where they end. */
export const splitsOf = (ids: Tensor, count: number): Tensor => countBelow(ids, counting(count + 1));

/** The order of the keys along the last axis, and in that order the number of each one's run of equals. */
function group(list: readonly Keys[]): [order: Tensor, ids: Tensor] {
  const last = list[0].keys.rank - 1;
  const order = orderBy(list, last);
  return [order, numberRuns(list.map(({ keys }) => takeInLanes(keys, order, last)))];
}

/**
 * At most two keys that order the columns of a table as all its rows do. Each round replaces every pair of rows by
 * the ranks of their pairs of keys, so wide slices take a logarithmic number of sorts.
 */
function condense({ keys, bits }: Keys): Keys[] {
  const [rows, columns] = keys.shape;
  if (rows <= 2)
    return (rows ? unstack(keys) : [zeros([columns], keys.dtype)]).map((row) => ({ keys: row, bits }));
  const evens = mul(counting(Math.ceil(rows / 2)), 2);
  const [order, ids] = group(
    [evens, minimum(add(evens, 1), rows - 1)].map((picked) => ({ keys: takeAt(keys, picked), bits })),
  );
  return condense(keysBelow(unpermute(ids, order, 1), columns));
}

/** The options of `unique`. */
export interface UniqueOptions {
  /** Whether the values come in ascending order, as in NumPy. By default they come in order of first appearance. */
  sorted?: boolean;
}

/** What `unique` gives. */
export interface Unique {
  /** Each distinct value or slice once. */
  values: Tensor;
  /** For each entry of the input, its position in `values`. */
  indices: Tensor;
  /** How often each of `values` occurs. */
  counts: Tensor;
}

/**
 * The distinct values of a vector, or the distinct slices along `axis` (0 by default; `null` flattens). All NaNs count as
 * one value, and so do 0 and -0.
 */
export const unique = asyncOp(
  'unique',
  function* (x: TensorLike, axis: number | null = 0, settings?: UniqueOptions): Stages<Unique> {
    const sorted = flag('sorted', options(settings, ['sorted']).sorted ?? false);
    const [source, along] = alongOrFlat(clone(x), axis);
    const length = source.shape[along];
    const slices = reshape(moveAxis(source, along, 0), [length, sizeOf(replaced(source.shape, along))]);
    const [order, ids] = group(condense(keysOf(transpose(slices))));
    const count = yield* countRuns(ids);
    const splits = splitsOf(ids, count);
    const firsts = takeAt(order, stretchOf(splits, 0, 0, count));
    const listed = sorted ? counting(count) : sortBy(keysBelow(firsts, length), 0);
    const labels = sorted ? ids : takeAt(unpermute(counting(count), listed, 0), ids);
    return {
      values: takeAt(source, takeAt(firsts, listed), along),
      indices: unpermute(labels, order, 0),
      counts: takeAt(diff(splits), listed),
    };
  },
);
