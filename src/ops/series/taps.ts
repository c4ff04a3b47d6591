/** Weighted sums of neighbours along an axis. The windows are views, so none is stored. */

import { MAX_UNROLLED_TAPS } from '../../engine/basics/tuning.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { add, mul } from '../math/arithmetic.js';
import { sum } from '../math/reduction.js';
import { toTensorBeside } from '../operands.js';
import { stretchOf } from '../shapes/views.js';
import { slidingWindow } from '../shapes/windows.js';

/** The product of `weights` with each whole window of their length. A few are written out, which then fuses with what follows. */
export function weighWindows(x: Tensor, weights: readonly number[], axis: number): Tensor {
  const count = x.shape[axis] - weights.length + 1;
  const taps = [...weights.keys()].filter(
    (tap) => weights.length <= MAX_UNROLLED_TAPS || weights[tap] || !tap,
  );
  if (taps.length > MAX_UNROLLED_TAPS)
    return sum(mul(slidingWindow(x, weights.length, { axis }), toTensorBeside(weights, x.dtype)), -1);
  const term = (tap: number): Tensor => mul(stretchOf(x, axis, tap, count), weights[tap]);
  return taps.slice(1).reduce((total, tap) => add(total, term(tap)), term(0));
}
