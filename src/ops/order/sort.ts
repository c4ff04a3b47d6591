/** Stable sorts, and `topk`. */

import { flag, integer, options } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { resolveAxis, sameShape } from '../../engine/basics/shape.js';
import { SHORTEST_NARROWED_ROW, SHORTEST_TOPK_BLOCK } from '../../engine/basics/tuning.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { counting } from '../creation/creation.js';
import { takeInLanes } from '../indexing/take.js';
import { add, minimum, mul } from '../math/arithmetic.js';
import { less, where } from '../math/logic.js';
import { min } from '../math/reduction.js';
import { toTensor } from '../operands.js';

import { alongOrFlat, expandDims, reshape, stretchOf, unstack } from '../shapes/views.js';
import { type Keys, keysBelow, keysOf, orderBy, sortBy } from './keys.js';

/** The options of `sort` and `argsort`. */
export interface SortOptions {
  /** Whether the largest comes first. Equal values keep their order either way, and NaN is last. */
  descending?: boolean;
}

const isDescending = (settings?: SortOptions): boolean =>
  flag('descending', options(settings, ['descending']).descending ?? false);

/** The values in order along `axis`: the last by default, or with `null` all of them, flattened. */
export const sort = op('sort', (x: TensorLike, axis: number | null = -1, settings?: SortOptions): Tensor => {
  const [source, along] = alongOrFlat(x, axis);
  return sortBy(keysOf(source, isDescending(settings)), along, source);
});

/** The positions that `sort` takes its values from, as int32. */
export const argsort = op(
  'argsort',
  (x: TensorLike, axis: number | null = -1, settings?: SortOptions): Tensor => {
    const [source, along] = alongOrFlat(x, axis);
    return sortBy(keysOf(source, isDescending(settings)), along);
  },
);

/** The positions that sort by several keys of one shape. As in NumPy the last key decides first. */
export const lexsort = op('lexsort', (keys: readonly TensorLike[] | Tensor, axis: number = -1): Tensor => {
  const given = keys instanceof Tensor ? unstack(keys) : keys;
  if (!Array.isArray(given) || given.length === 0)
    throw wrongType(`expected a list of at least one key, got ${show(keys)}.`);
  const list = given.map(toTensor).reverse();
  if (list.some(({ shape }) => !sameShape(shape, list[0].shape))) {
    throw invalid(`the keys must have one shape, got ${show(list.map(({ shape }) => shape).reverse())}.`);
  }
  return orderBy(
    list.map((key) => keysOf(key)),
    resolveAxis(axis, list[0].shape),
  );
});

/**
 * The positions of the `k` lowest keys along the last axis, in order, at the start of each row. They lie in the `k` blocks whose own lowest keys
 * are lowest, or after the last whole block, so one pass over the row leaves two problems of about √(length × k) keys.
 */
function lowest({ keys, bits }: Keys, k: number): Tensor {
  const last = keys.rank - 1;
  const [rows, length] = [keys.shape.slice(0, last), keys.shape[last]];
  const width = 4 * Math.floor(Math.sqrt(length / k) / 4);
  if (width < SHORTEST_TOPK_BLOCK || length < SHORTEST_NARROWED_ROW)
    return sortBy({ keys, bits }, last, undefined, k);
  const whole = Math.floor(length / width);
  const lows = min(reshape(stretchOf(keys, last, 0, whole * width), [...rows, whole, width]), -1);
  const best = stretchOf(sortBy({ keys: lows, bits }, last, undefined, k), last, 0, k + 1);
  const chosen = where(less(counting(k + 1), k), best, whole);
  // In their own order, so that ties still go to the lower index.
  const blocks = sortBy(keysBelow(chosen, whole + 1), last, chosen, k + 1);
  const candidates = reshape(add(mul(expandDims(blocks, -1), width), counting(width)), [
    ...rows,
    (k + 1) * width,
  ]);
  const found = where(
    less(candidates, length),
    takeInLanes(keys, minimum(candidates, length - 1), last),
    2 ** bits - 1,
  );
  return sortBy({ keys: found, bits }, last, candidates, k);
}

/**
 * The `k` largest values along the last axis, in descending order whatever `sorted` says, and their positions. Of equal
 * values the lower position comes first, and NaN comes last.
 */
export const topk = op(
  'topk',
  (x: TensorLike, k: number = 1, sorted: boolean = true): { values: Tensor; indices: Tensor } => {
    const source = toTensor(x);
    const last = resolveAxis(-1, source.shape);
    flag('sorted', sorted);
    if (integer('k', k, 0) > source.shape[last])
      throw outOfRange(`k must be at most the last length of shape ${show(source.shape)}, got ${k}.`);
    const indices = stretchOf(lowest(keysOf(source, true), Math.max(k, 1)), last, 0, k);
    return { values: takeInLanes(source, indices, last), indices };
  },
);
