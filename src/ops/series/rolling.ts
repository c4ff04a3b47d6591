/** Statistics of a window that slides along an axis. */

import { flag, integer, options } from '../../engine/basics/arguments.js';
import { isComplex } from '../../engine/basics/dtype.js';
import { outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { resolveAxis } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { type RollingRule, rollingFold } from '../../primitives/rolling/index.js';
import { asInexact, roundedFor } from '../float-op.js';
import { difference } from '../math/integers.js';
import { min } from '../math/reduction.js';
import { outgrowsFloat, toTensor } from '../operands.js';

/** The options of `rolling`. */
export interface RollingOptions {
  /** The axis to slide along. The default is 0. */
  axis?: number;
  /** A window with fewer finite values than this gives NaN. The default is the whole window. */
  minPeriods?: number;
  /** Whether a result stands at the middle of its window, and not at its end. */
  center?: boolean;
}

/** The statistics of each window, in the shape of the values. It holds no memory, and works until the values are disposed. */
export interface Rolling {
  /** The sum, which of no values is 0. */
  sum(): Tensor;
  /** The mean. */
  mean(): Tensor;
  /** The variance, which divides by the count less `ddof`. That is 1 by default. */
  variance(settings?: { ddof?: number }): Tensor;
  /** The square root of the variance. */
  std(settings?: { ddof?: number }): Tensor;
  /** The least value. */
  min(): Tensor;
  /** The greatest value. */
  max(): Tensor;
}

/** `x` as floats with the same variances. Unix times are too large for float32, but their distances from the least are not. */
const aboveLeast = (x: Tensor, axis: number): Tensor =>
  outgrowsFloat(x.dtype) && x.size ? difference(x, min(x, axis, true)) : asInexact(x);

/** Windows of `window` entries along an axis, as in pandas: NaN and the infinities are left out. The cost is the same for any window. */
export const rolling = op('rolling', (x: TensorLike, window: number, settings?: RollingOptions): Rolling => {
  const { shape, dtype } = toTensor(x);
  const {
    axis = 0,
    minPeriods = window,
    center = false,
  } = options(settings, ['axis', 'minPeriods', 'center']);
  const along = resolveAxis(axis, shape);
  if (isComplex(dtype)) throw wrongType('expected real values, got complex64. Use their abs, real or imag.');
  if (integer('window', window, 1) < integer('minPeriods', minPeriods, 0))
    throw outOfRange(`minPeriods must be at most the window of ${window}, got ${minPeriods}.`);
  const length = shape[along];
  const later = flag('center', center) ? Math.floor((window - 1) / 2) : 0;
  // No window needs to reach further than the other end.
  const [behind, ahead] = [window - 1 - later, later].map((reach) => Math.min(reach, length - 1));

  const folding = (statistic: RollingRule['statistic']) =>
    op(`rolling.${statistic}`, (given?: { ddof?: number }): Tensor => {
      const takesDdof = statistic === 'variance' || statistic === 'std';
      const ddof = takesDdof ? integer('ddof', options(given, ['ddof']).ddof ?? 1, 0) : 0;
      if (!takesDdof && given !== undefined)
        throw wrongType(`it takes no arguments, got ${show(given)}. The axis is an option of rolling.`);
      const least = Math.min(Math.max(minPeriods, statistic === 'sum' ? 0 : ddof + 1), length + 1);
      const rule = { statistic, window: behind + 1 + ahead, ahead, least, ddof };
      const values = takesDdof ? aboveLeast(toTensor(x), along) : asInexact(x);
      return roundedFor(new Tensor(rollingFold(rule, values.node, along)), dtype);
    });
  return {
    sum: folding('sum'),
    mean: folding('mean'),
    variance: folding('variance'),
    std: folding('std'),
    min: folding('min'),
    max: folding('max'),
  };
});
