/** Linear interpolation between knots. */

import { finite, options } from '../../engine/basics/arguments.js';
import { type DType, isInexact } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { type FlatValues, flattenValues } from '../../engine/basics/host-values.js';
import { type Shape, sameShape } from '../../engine/basics/shape.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { asInexact, floatOp } from '../float-op.js';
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
import { hostNode, inCommonDType, isDouble, toTensorToScale } from '../operands.js';
import { concat } from '../shapes/joining.js';
import { stretchOf } from '../shapes/views.js';
import { firstOf, lastOf } from './intervals.js';
import { searchSorted } from './search.js';
import { argsort } from './sort.js';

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
function overPeriod(phases: Tensor, heights: Tensor, period: number): Tensor[] {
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

/** The shares of an interval that stand for a value before the first knot, and for one beyond the last. */
const [BEFORE, BEYOND] = [-1, 2];

/** For each value, the last knot that is not above it (or else the first), and its share of the way to the next. */
type Places = [below: Tensor, share: Tensor];

const nextKnot = (below: Tensor, count: number): Tensor => minimum(add(below, 1), count - 1);

function placesAmong(knots: Tensor, at: Tensor): Places {
  const below = maximum(sub(searchSorted(knots, at, 'right'), 1), 0);
  let [x, x0, x1] = [at, takeAt(knots, below), takeAt(knots, nextKnot(below, knots.size))];
  if (isInexact(at.dtype)) {
    // Half of the distance between finite knots is finite.
    const scale = where(isInf(gap(x1, x0)), 0.5, 1);
    [x, x0, x1] = [x, x0, x1].map((value) => mul(value, scale));
  }
  // Any point is infinitely nearer to the end of an interval that starts at -Infinity.
  const share = where(isInf(x0), greater(x, x0), divNoNan(gap(x, x0), gap(x1, x0)));
  const marked = where(less(at, firstOf(knots)), BEFORE, where(greater(at, lastOf(knots)), BEYOND, share));
  return [below, where(isNan(at), Number.NaN, marked)];
}

const fromDoubles = (values: ArrayLike<number>, shape: Shape, dtype?: DType): Tensor =>
  new Tensor(hostNode({ shape, values, dtype }));

/** `placesAmong` for host values, with all the digits of their doubles. */
function placesOnHost(knots: ArrayLike<number>, { values, shape }: FlatValues): Places {
  const last = knots.length - 1;
  const [belows, shares] = [new Int32Array(values.length), new Float32Array(values.length)];
  for (let i = 0; i < values.length; i++) {
    const x = values[i];
    let low = 0;
    for (let high = last; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (knots[middle] <= x) low = middle;
      else high = middle - 1;
    }
    const x0 = knots[low];
    belows[i] = low;
    if (!(x > x0)) shares[i] = x < x0 ? BEFORE : x === x0 ? 0 : Number.NaN;
    else if (low === last) shares[i] = BEYOND;
    else shares[i] = x0 === -Infinity ? 1 : (x / 2 - x0 / 2) / (knots[low + 1] / 2 - x0 / 2);
  }
  return [fromDoubles(belows, shape, 'int32'), fromDoubles(shares, shape)];
}

/** `phasesOf` for host values. */
const phasesOnHost = ({ values, shape }: FlatValues, period: number): Tensor =>
  fromDoubles(
    Float64Array.from(values, (value) => (value % period) + (value % period < 0 ? period : 0)),
    shape,
  );

/** The values of `operands`, if all are on the host and float32 would round one. */
function doublesOf(...operands: TensorLike[]): FlatValues[] | undefined {
  if (operands.some((x) => x instanceof Tensor)) return undefined;
  const lists = operands.map(flattenValues);
  const isRounded = (value: number): boolean => !Object.is(Math.fround(value), value);
  return lists.some(({ values }) => Array.prototype.some.call(values, isRounded)) ? lists : undefined;
}

/**
 * The values at `x` of the straight lines through the points `(xp, fp)`, where `xp` rises. If neither `x` nor `xp` is a
 * tensor, they count with all the digits of their doubles.
 */
export const interp: (x: TensorLike, xp: TensorLike, fp: TensorLike, settings?: InterpOptions) => Tensor =
  floatOp('interp', (x: TensorLike, xp: TensorLike, fp: TensorLike, settings?: InterpOptions): Tensor => {
    const { left, right, period } = options(settings, ['left', 'right', 'period']);
    const doubles = isDouble(fp) ? undefined : doublesOf(x, xp);
    const [at, knots] = doubles
      ? []
      : inCommonDType([x, xp], (dtype) => (isDouble(fp) ? 'float64' : dtype)).map((node) => new Tensor(node));
    const heights = asInexact(toTensorToScale(fp, at));
    const { shape } = doubles?.[1] ?? knots;
    if (shape.length !== 1 || shape[0] === 0 || !sameShape(shape, heights.shape))
      throw invalid(
        `xp and fp must be vectors of one length above 0, got shapes ${show(shape)} and ${show(heights.shape)}.`,
      );
    if (period !== undefined) {
      const length = Math.abs(finite('period', period));
      if (length === 0) throw invalid('period must not be 0.');
      const [phases, knotPhases] =
        doubles?.map((list) => phasesOnHost(list, length)) ??
        [at, knots].map((list) => phasesOf(list, length));
      const [sorted, repeated] = overPeriod(knotPhases, heights, length);
      return interp(phases, sorted, repeated);
    }
    const [below, share] = doubles ? placesOnHost(doubles[1].values, doubles[0]) : placesAmong(knots, at);
    const [y0, y1] = [below, nextKnot(below, heights.size)].map((end) => takeAt(heights, end));
    const rise = sub(y1, y0);
    const weighted = where(equal(share, 0), y0, add(mul(y0, sub(1, share)), mul(y1, share)));
    const inside = where(isFiniteValue(rise), add(y0, mul(rise, share)), weighted);
    const beyond = where(equal(share, BEYOND), right ?? y0, inside);
    return where(isNan(share), Number.NaN, where(equal(share, BEFORE), left ?? y0, beyond));
  });
