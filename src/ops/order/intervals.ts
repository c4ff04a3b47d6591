/** Ops that find the interval in which each value lies: binning, and linear interpolation. */

import { finite, flag, options } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import { sameShape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { asInexact, floatOp } from '../float-op.js';
import { ensure } from '../indexing/ensure.js';
import { takeAt } from '../indexing/gather.js';
import { add, divNoNan, maximum, minimum, mod, mul, sub } from '../math/arithmetic.js';
import { gap } from '../math/integers.js';
import {
  equal,
  greater,
  isFinite as isFiniteValue,
  isInf,
  isNaN as isNan,
  less,
  where,
} from '../math/logic.js';
import { inCommonDType, isDouble, toOperand, toTensorToScale } from '../operands.js';
import { concat } from '../shapes/joining.js';
import { reshape, reverse, stretchOf } from '../shapes/views.js';
import { searchSorted } from './search.js';
import { argsort } from './sort.js';

const firstOf = (x: Tensor): Tensor => reshape(stretchOf(x, 0, 0, 1), []);
const lastOf = (x: Tensor): Tensor => firstOf(reverse(x));

const outOfTurn = (i: number): string => `bins must only rise or only fall, but turn after entry ${i}.`;

/** Bins in rising order, and whether they fell. Those on the host stay there, so that none is rounded. */
function risingBins(bins: TensorLike, count: number): [TensorLike, TensorLike] {
  if (count < 2) return [bins, false];
  if (bins instanceof Tensor) {
    const falls = greater(firstOf(bins), lastOf(bins));
    const [before, after] = [0, 1].map((start) => stretchOf(bins, 0, start, count - 1));
    const turns = where(falls, less(before, after), greater(before, after));
    return [ensure(where(falls, reverse(bins), bins), turns, [], outOfTurn), falls];
  }
  const { values } = flattenValues(bins);
  const falls = values[0] > values[count - 1];
  for (let i = 0; i < count - 1; i++)
    if (falls ? values[i] < values[i + 1] : values[i] > values[i + 1]) throw outOfRange(outOfTurn(i));
  return [falls ? (bins as number[]).slice().reverse() : bins, falls];
}

/** The options of `digitize`. */
export interface DigitizeOptions {
  /** Whether a bin includes its upper edge, and not its lower. The default is false. */
  right?: boolean;
}

/** The number of each value's bin: `i` where `bins[i-1] <= x < bins[i]`. The edges `bins` may rise or fall. */
export const digitize = op(
  'digitize',
  (x: TensorLike, bins: TensorLike, settings?: DigitizeOptions): Tensor => {
    const right = flag('right', options(settings, ['right']).right ?? false);
    const { shape } = toOperand(bins);
    if (shape.length !== 1) throw invalid(`bins must be a vector, got shape ${show(shape)}.`);
    const [edges, falls] = risingBins(bins, shape[0]);
    const places = searchSorted(edges, x, right ? 'left' : 'right');
    return where(falls, sub(shape[0], places), places);
  },
);

/** The options of `interp`. */
export interface InterpOptions {
  /** The result below the first of `xp`. The default is the first of `fp`. */
  left?: TensorLike;
  /** The result above the last of `xp`. The default is the last of `fp`. */
  right?: TensorLike;
  /** The length after which the function repeats. With it, `xp` may be in any order. */
  period?: number;
}

/** The place of each value in its period. Integers are rounded only after a whole period has been taken off. */
const phasesOf = (x: Tensor, period: number): Tensor => asInexact(mod(x, period));

/** One period in order, with the nearest point of each neighbouring period. */
function overPeriod(knots: Tensor, heights: Tensor, period: number): Tensor[] {
  const phases = phasesOf(knots, period);
  const order = argsort(phases);
  return [phases, heights].map((list, i) => {
    const [sorted, shift] = [takeAt(list, order), i ? 0 : period];
    return concat([
      sub(stretchOf(sorted, 0, list.size - 1), shift),
      sorted,
      add(stretchOf(sorted, 0, 0, 1), shift),
    ]);
  });
}

/** The values at `x` of the straight lines through the points `(xp, fp)`, where `xp` rises. */
export const interp: (x: TensorLike, xp: TensorLike, fp: TensorLike, settings?: InterpOptions) => Tensor =
  floatOp('interp', (x: TensorLike, xp: TensorLike, fp: TensorLike, settings?: InterpOptions): Tensor => {
    const { left, right, period } = options(settings, ['left', 'right', 'period']);
    const [at, knots] = inCommonDType([x, xp], (dtype) => (isDouble(fp) ? 'float64' : dtype)).map(
      (node) => new Tensor(node),
    );
    const heights = asInexact(toTensorToScale(fp, at));
    if (knots.rank !== 1 || knots.size === 0 || !sameShape(knots.shape, heights.shape))
      throw invalid(
        `xp and fp must be vectors of one length above 0, got shapes ${show(knots.shape)} and ${show(heights.shape)}.`,
      );
    if (period !== undefined) {
      const length = Math.abs(finite('period', period));
      if (length === 0) throw invalid('period must not be 0.');
      const [phases, repeated] = overPeriod(knots, heights, length);
      return interp(phasesOf(at, length), phases, repeated);
    }
    const below = maximum(sub(searchSorted(knots, at, 'right'), 1), 0);
    const ends = [below, minimum(add(below, 1), knots.size - 1)];
    const [[x0, x1], [y0, y1]] = [knots, heights].map((list) => ends.map((end) => takeAt(list, end)));
    // Any point is infinitely nearer to the end of an interval that starts at -Infinity.
    const share = where(isInf(x0), greater(at, x0), divNoNan(gap(at, x0), gap(x1, x0)));
    const rise = sub(y1, y0);
    const weighted = where(equal(share, 0), y0, add(mul(y0, sub(1, share)), mul(y1, share)));
    const inside = where(isFiniteValue(rise), add(y0, mul(rise, share)), weighted);
    const beyond = where(greater(at, lastOf(knots)), right ?? y0, inside);
    return where(isNan(at), Number.NaN, where(less(at, firstOf(knots)), left ?? y0, beyond));
  });
