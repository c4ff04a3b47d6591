import { show, wrongType } from '../../engine/basics/errors.js';
import { replaced } from '../../engine/basics/lists.js';
import { resolveAxis } from '../../engine/basics/shape.js';
import { callBack, op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { zeros } from '../creation/creation.js';
import { toTensor } from '../operands.js';
import { stack } from './joining.js';
import { stretchOf, unstack } from './views.js';

/**
 * Calls `fn` on each slice of `x` along `axis`, and stacks the results along that axis, or along their last if they
 * have fewer. Each slice gets kernels of its own, so an op that broadcasts or takes an axis is much faster.
 */
export const mapFn = op(
  'mapFn',
  (fn: (slice: Tensor, index: number) => TensorLike, x: TensorLike, axis: number = 0): Tensor => {
    if (typeof fn !== 'function') throw wrongType(`the function comes first, got ${show(fn)}.`);
    const source = toTensor(x);
    const along = resolveAxis(axis, source.shape);
    const count = source.shape[along];
    // With no slices, a stand-in tells the shape and dtype.
    const slices = count ? unstack(source, along) : [zeros(replaced(source.shape, along), source.dtype)];
    const results = slices.map((slice, index) => toTensor(callBack(() => fn(slice, index))));
    const place = Math.min(along, results[0].rank);
    return stretchOf(stack(results, place), place, 0, count);
  },
);
