/** Stable sorts, and `topk`. */

import { flag, integer, options } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { resolveAxis, sameShape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { lowest } from '../../primitives/lowest/index.js';
import { takeInLanes } from '../indexing/take.js';
import { toTensor, toTensorWithAxes } from '../operands.js';
import { alongOrFlat, unstack } from '../shapes/views.js';
import { keysOf, orderBy, sortBy } from './keys.js';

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
 * The `k` largest values along the last axis, in descending order whatever `sorted` says, and their positions. Of equal
 * values the lower position comes first, and NaN comes last.
 */
export const topk = op(
  'topk',
  (x: TensorLike, k: number = 1, sorted: boolean = true): { values: Tensor; indices: Tensor } => {
    const source = toTensorWithAxes(x, 1);
    const last = source.rank - 1;
    flag('sorted', sorted);
    if (integer('k', k, 0) > source.shape[last])
      throw outOfRange(`k must be at most the last length of shape ${show(source.shape)}, got ${k}.`);
    const { keys, bits } = keysOf(source, true);
    const indices = new Tensor(lowest(keys.node, bits, k));
    return { values: takeInLanes(source, indices, last), indices };
  },
);
