/** Resizing with Pillow's answers: a weighted sum along the rows, then one down the columns. */

import { flag, oneOf, options } from '../../engine/basics/arguments.js';
import { inexactFor, isIntegral } from '../../engine/basics/dtype.js';
import { MAX_UNROLLED_TAPS } from '../../engine/basics/tuning.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast, tensor } from '../creation/creation.js';
import { floatOp } from '../float-op.js';
import { takeAt } from '../indexing/gather.js';
import { add, clipByValue, mul } from '../math/arithmetic.js';
import { rightShift } from '../math/logic.js';
import { sum } from '../math/reduction.js';
import { reshape, unstack } from '../shapes/views.js';
import { checkImageSize, toImages } from './arguments.js';
import {
  FRACTION_BITS,
  filters,
  nearestPositions,
  type ResizeMethod,
  type Taps,
  tapsFor,
} from './filters.js';

/** The options of `resize`. */
export interface ResizeOptions {
  /** The filter. The default is `'bicubic'`. */
  method?: ResizeMethod;
  /** Whether the filter widens when shrinking, so that every source pixel counts. The default is true. */
  antialias?: boolean;
}

/** Resamples one axis of floats, or of integers from 0 to 255. */
function blend(x: Tensor, axis: number, taps: Taps, isLastPass: boolean): Tensor {
  const exact = isIntegral(x.dtype);
  const positions = tensor(taps.positions, [taps.count, taps.positions.length / taps.count]);
  const weights = reshape(
    exact
      ? tensor(taps.fixedWeights)
      : tensor(taps.weights, null, x.dtype === 'float64' ? 'float64' : 'float32'),
    [...positions.shape, ...x.shape.slice(axis + 1).fill(1)],
  );
  let total: Tensor;
  // A crop or transpose cannot fuse into a reduction's store, but it does fuse with a sum that is written out.
  if (isLastPass && positions.shape[0] <= MAX_UNROLLED_TAPS) {
    const [rows, factors] = [unstack(positions), unstack(weights)];
    const term = (tap: number): Tensor => mul(takeAt(x, rows[tap], axis), factors[tap]);
    // Each term is added as it is made. Fusion goes from new nodes to old, and counts a binding for each that waits.
    total = term(0);
    for (let tap = 1; tap < rows.length; tap++) total = add(total, term(tap));
  } else {
    total = sum(mul(takeAt(x, positions, axis), weights), axis);
  }
  return exact ? clipByValue(rightShift(add(total, 2 ** (FRACTION_BITS - 1)), FRACTION_BITS), 0, 255) : total;
}

/**
 * Resizes to `[height, width]` as Pillow does, each channel on its own. uint8 stays uint8; other dtypes give float32,
 * except that `'nearest'` keeps any dtype.
 */
export const resize = floatOp(
  'image.resize',
  (x: TensorLike, size: readonly number[], settings?: ResizeOptions): Tensor => {
    const [images, rowAxis] = toImages(x);
    const lengths = checkImageSize(size);
    const { method = 'bicubic', antialias = true } = options(settings, ['method', 'antialias']);
    oneOf('method', method, ['nearest', ...Object.keys(filters)]);
    flag('antialias', antialias);
    const dtype = method === 'nearest' || images.dtype === 'uint8' ? images.dtype : inexactFor(images.dtype);
    let result = cast(images, dtype);
    for (const axis of [rowAxis + 1, rowAxis]) {
      const [from, to] = [images.shape[axis], lengths[axis - rowAxis]];
      if (from === to) continue;
      result =
        method === 'nearest'
          ? takeAt(result, tensor(nearestPositions(from, to)), axis)
          : blend(result, axis, tapsFor(method, from, to, antialias), axis === rowAxis);
    }
    return cast(result, dtype);
  },
);
