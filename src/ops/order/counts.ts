/** Counting values into bins. */

import { flag, integer } from '../../engine/basics/arguments.js';
import { dtypes, isFloat, isSigned, widen } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import { sameShape, sizeOf } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, counting, positionsAlong, scalar, tensor, zeros } from '../creation/creation.js';
import { asInexact } from '../float-op.js';
import { ensure } from '../indexing/ensure.js';
import { positionsNode, toIndices } from '../indexing/indices.js';
import { scatterAt } from '../indexing/scatter.js';
import { add, div, floorDiv, minimum, mod, mul, sub } from '../math/arithmetic.js';
import { elementwise } from '../math/elementwise.js';
import { advanced, distance } from '../math/integers.js';
import { equal, isFinite as isFiniteValue, isInf, less, lessEqual, where } from '../math/logic.js';
import { nanMax, nanMin } from '../math/statistics.js';
import { largestFinite, toTensor } from '../operands.js';
import { flatten, reshape } from '../shapes/views.js';
import { upperBound } from './search.js';

const tally = (bins: Tensor, count: number, weights = scalar(1, 'int32')): Tensor =>
  scatterAt('add', zeros([count], weights.dtype), bins, weights);

const negativeValue = (position: number, value: number): string =>
  `the values must not be negative, got ${value} at position ${position}.`;

/** The bin of each integer, or -1 from `size` on. */
function binsOf(x: TensorLike, size: number): Tensor {
  const { shape, values, node } = toIndices(x, 'the values');
  if (node) {
    const given = new Tensor(node);
    const bins = where(less(given, size), cast(given, 'int32'), -1);
    return isSigned(given.dtype) ? ensure(bins, less(given, 0), [given], negativeValue) : bins;
  }
  const bins = Int32Array.from(values, (value, position) => {
    if (value < 0) throw outOfRange(negativeValue(position, value));
    return value < size ? value : -1;
  });
  return new Tensor(positionsNode(bins, shape));
}

/** The count or the total weight in each of `count` bins. Empty weights mean none, but still set the dtype. */
function weigh(bins: Tensor, weights: TensorLike | null | undefined, count: number, binary = false): Tensor {
  const given = weights == null ? zeros([0], 'int32') : toTensor(weights);
  const dtype = widen(given.dtype);
  if (given.size && !sameShape(given.shape, bins.shape))
    throw invalid(`weights must be empty or have shape ${show(bins.shape)}, got shape ${show(given.shape)}.`);
  if (binary) return cast(less(0, tally(bins, count)), dtype);
  return given.size ? tally(bins, count, cast(given, dtype)) : cast(tally(bins, count), dtype);
}

/**
 * How often each integer below `size` occurs in `x`, or the sum of its `weights`. As in TensorFlow.js, larger integers
 * are left out, and empty weights mean none but still set the dtype. With `null` weights the counts are int32.
 */
export const bincount = op(
  'bincount',
  (x: TensorLike, weights: TensorLike | null | undefined, size: number): Tensor =>
    weigh(binsOf(x, integer('size', size, 0)), weights, size),
);

/** `bincount` of a vector, or of each row of a matrix. With `binaryOutput`, 1 for each integer that occurs at all. */
export const denseBincount = op(
  'denseBincount',
  (
    x: TensorLike,
    weights: TensorLike | null | undefined,
    size: number,
    binaryOutput: boolean = false,
  ): Tensor => {
    const bins = binsOf(x, integer('size', size, 0));
    if (bins.rank > 2) throw invalid(`expected rank 1 or 2, got shape ${show(bins.shape)}.`);
    const shape = [...bins.shape.slice(0, -1), size];
    const inRows =
      bins.rank > 1 ? where(less(bins, 0), -1, add(bins, mul(positionsAlong(bins.shape, 0), size))) : bins;
    return reshape(weigh(inRows, weights, sizeOf(shape), flag('binaryOutput', binaryOutput)), shape);
  },
);

/** The edges of the bins, if they are known on the host. */
function edgesOf(bins: number | ArrayLike<number>, range?: readonly number[] | null): number[] | undefined {
  if (bins instanceof Tensor) throw wrongType('bins must be a number or an array of edges, not a tensor.');
  if (typeof bins !== 'number') {
    const { shape, values } = flattenValues(bins);
    const edges = Array.from(values);
    if (shape.length === 1 && edges.length > 1 && edges.every((edge, i) => edge >= edges[Math.max(i - 1, 0)]))
      return edges;
    throw invalid(`the edges must be at least two numbers in ascending order, got ${show(edges)}.`);
  }
  integer('bins', bins, 1);
  if (range == null) return undefined;
  if (!Array.isArray(range) || range.length !== 2 || !range.every(Number.isFinite) || range[0] > range[1]) {
    throw invalid(`the range must be two finite numbers [lo, hi] with lo not above hi, got ${show(range)}.`);
  }
  const [lo, hi] = range[0] === range[1] ? [range[0] - 0.5, range[1] + 0.5] : range;
  // In halves, which change no digit, so that the width cannot overflow.
  const halfStep = (hi / 2 - lo / 2) / bins;
  return Array.from({ length: bins + 1 }, (_, i) => (i === bins ? hi : 2 * (lo / 2 + i * halfStep)));
}

/** The lower edge of each bin and the upper edge of the last, in terms that compare exactly with `x`. */
function boundsFor(x: Tensor, edges: readonly number[]): [starts: Tensor, end: number] {
  const [starts, end] = [edges.slice(0, -1), edges[edges.length - 1]];
  if (isFloat(x.dtype)) {
    // A finite edge that was rounded to an infinity would let that infinity in.
    const largest = largestFinite(x.dtype);
    const lower = starts.map((start) => (start > -Infinity ? Math.max(start, -largest) : start));
    return [tensor(lower, null, x.dtype), end < Infinity ? Math.min(end, largest) : end];
  }
  const { lowest, highest } = dtypes[x.dtype];
  const reachable = end < lowest ? [] : starts.filter((start) => start <= highest);
  const clamp = (value: number): number => Math.min(Math.max(value, lowest), highest);
  return [
    tensor(
      reachable.map((start) => clamp(Math.ceil(start))),
      null,
      x.dtype,
    ),
    clamp(Math.floor(end)),
  ];
}

/** The lower edges of equal bins from `lo` to `hi`. A width that overflows is worked out in halves. */
function floatStarts(lo: Tensor, hi: Tensor, bins: number): Tensor {
  const scale = where(isFiniteValue(sub(hi, lo)), 1, 0.5);
  const [from, to] = [mul(lo, scale), mul(hi, scale)];
  return div(add(from, mul(counting(bins), div(sub(to, from), bins))), scale);
}

/** The first integer of each of the equal bins from `lo` to `hi`: `lo + ceil(bin × width / bins)`, exactly. */
function integerStarts(lo: Tensor, hi: Tensor, bins: number): Tensor {
  const [width, bin] = [distance(lo, hi), cast(counting(bins), 'uint32')];
  const spare = mod(width, bins);
  const share = sub(spare, elementwise('mulDiv', spare, sub(bins, bin), bins));
  return advanced(lo, add(mul(bin, floorDiv(width, bins)), share));
}

const withFiniteRange = (x: Tensor): Tensor =>
  ensure(
    x,
    isInf(x),
    [x],
    (position, value) =>
      `the values have no finite range, with ${value} at position ${position}. Pass [lo, hi].`,
  );

const binsWithin = (x: Tensor, starts: Tensor, end: Tensor | number): Tensor =>
  where(lessEqual(x, end), sub(upperBound(starts, x), 1), -1);

/** The bin of each value, among equal bins from the smallest to the largest. If those are one, it is the middle bin. */
function binsOverData(x: Tensor, bins: number): Tensor {
  const finite = isFloat(x.dtype) ? withFiniteRange(x) : x;
  const [lo, hi] = [nanMin(finite), nanMax(finite)];
  const starts = (isFloat(x.dtype) ? floatStarts : integerStarts)(lo, hi, bins);
  const found = binsWithin(x, starts, hi);
  return where(equal(lo, hi), minimum(found, Math.floor(bins / 2)), found);
}

/**
 * The int32 counts of the values in `bins` equal bins over `range`, which by default is that of the values, or between
 * an array of edges. The last bin includes its upper edge. NaN and values outside are left out.
 */
export const histogram = op(
  'histogram',
  (x: TensorLike, bins: number | ArrayLike<number> = 10, range?: readonly number[] | null): Tensor => {
    const edges = edgesOf(bins, range);
    const count = edges ? edges.length - 1 : (bins as number);
    const given = flatten(x);
    if (given.size === 0) return zeros([count], 'int32');
    // As in NumPy, int64 is compared with the edges in float64.
    const values =
      given.dtype === 'int64'
        ? cast(given, 'float64')
        : isFloat(given.dtype)
          ? asInexact(given)
          : cast(given, widen(given.dtype));
    return tally(
      edges ? binsWithin(values, ...boundsFor(values, edges)) : binsOverData(values, count),
      count,
    );
  },
);
