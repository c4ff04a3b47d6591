/** Medians and quantiles, by sorting. Between two values they interpolate linearly, as NumPy does by default. */

import { flag } from '../../engine/basics/arguments.js';
import { inexactFor, isExtended } from '../../engine/basics/dtype.js';
import { outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { flattenValues, type HostValues } from '../../engine/basics/host-values.js';
import { type Axes, collapsed, otherAxes, resolveAxes, sizeOf } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { cast, fill, tensor } from '../creation/creation.js';
import { floatOp, roundedFor } from '../float-op.js';
import { takeInLanes } from '../indexing/take.js';
import { add, floor, maximum, minimum, mul, sub } from '../math/arithmetic.js';
import { advanced, distance, isCountable } from '../math/integers.js';
import {
  equal,
  isFinite as isFiniteValue,
  isNaN as isNan,
  less,
  logicalAnd,
  logicalNot,
  where,
} from '../math/logic.js';
import { type Reduction, sum } from '../math/reduction.js';
import { inCommonShape, outgrowsFloat, toTensor } from '../operands.js';
import { reshape, stretchOf, transpose } from '../shapes/views.js';
import { sort } from './sort.js';

/** The quantiles `q`, each from 0 to 1, over `axis`. The axes of `q` come first in the result. */
export type Quantile = (x: TensorLike, q: HostValues, axis?: Axes, keepDims?: boolean) => Tensor;

const mulHigh = (a: Tensor, b: Tensor): Tensor =>
  new Tensor(graph.map('mulHigh', ...inCommonShape([a.node, b.node])));

/** `last × q` as a whole part and a uint32 fraction. It is worked out in 64-bit fixed point, as float32 would miss the row. */
function placesOf(last: Tensor, q: readonly number[]): [whole: Tensor, fraction: Tensor] {
  const words = (word: (value: number) => number): Tensor =>
    tensor(
      q.map((value) => (value === 1 ? 2 ** 32 - 1 : Math.floor(word(value * 2 ** 32)))),
      null,
      'uint32',
    );
  const [high, low] = [words((value) => value), words((value) => (value % 1) * 2 ** 32)];
  const count = cast(last, 'uint32');
  // Rounding up makes a product that is a hair short of a whole number whole.
  const fromLow = add(mulHigh(count, low), cast(less(2 ** 31, mul(count, low)), 'uint32'));
  const fraction = add(mul(count, high), fromLow);
  return [cast(add(mulHigh(count, high), less(fraction, fromLow)), 'int32'), fraction];
}

const asFloat = (x: Tensor): Tensor => cast(x, 'float32');
const fromFixedPoint = (x: Tensor): Tensor => mul(asFloat(x), 2 ** -32);

function betweenFloats(a: Tensor, b: Tensor, fraction: Tensor): Tensor {
  const gap = sub(b, a);
  const fromNearer = where(
    less(fraction, 0.5),
    add(a, mul(gap, fraction)),
    sub(b, mul(gap, sub(1, fraction))),
  );
  const weighted = add(mul(a, sub(1, fraction)), mul(b, fraction));
  return where(equal(fraction, 0), a, where(isFiniteValue(gap), fromNearer, weighted));
}

/** In fixed point, as two large integers of opposite signs may have a small number between them. */
function betweenIntegers(a: Tensor, b: Tensor, fraction: Tensor): Tensor {
  const gap = distance(a, b);
  return add(asFloat(advanced(a, mulHigh(gap, fraction))), fromFixedPoint(mul(gap, fraction)));
}

function interpolate(a: Tensor, b: Tensor, fraction: Tensor): Tensor {
  const [low, high] = [a, b].map(asFloat);
  const found = betweenFloats(low, high, fromFixedPoint(fraction));
  if (!outgrowsFloat(a.dtype)) return found;
  return where(logicalAnd(isCountable(low), isCountable(high)), found, betweenIntegers(a, b, fraction));
}

/** The places of 64-bit values, whose fractions need all the digits of a float64. */
function placesInDoubles(last: Tensor, q: readonly number[]): [whole: Tensor, fraction: Tensor] {
  const place = mul(last, tensor(q, null, 'float64'));
  return [cast(place, 'int32'), sub(place, floor(place))];
}

/** The quantiles of each row, as `[rows, q]`. */
function ofRows(rows: Tensor, q: readonly number[], skipsNan: boolean): Tensor {
  const [count, length] = rows.shape;
  if (length === 0) return fill([count, q.length], Number.NaN, inexactFor(rows.dtype));
  const sorted = sort(rows);
  const last = skipsNan
    ? maximum(sub(sum(logicalNot(isNan(sorted)), 1, true), 1), 0)
    : fill([1, 1], length - 1, 'int32');
  const isLong = isExtended(rows.dtype);
  const [below, fraction] = (isLong ? placesInDoubles : placesOf)(last, q);
  const [a, b] = [below, add(below, 1)].map((place) => takeInLanes(sorted, minimum(place, last), 1));
  const found = isLong
    ? roundedFor(betweenFloats(cast(a, 'float64'), cast(b, 'float64'), fraction), rows.dtype)
    : interpolate(a, b, fraction);
  return skipsNan ? found : where(isNan(stretchOf(sorted, 1, length - 1)), Number.NaN, found);
}

const quantileOp = (name: string, skipsNan: boolean): Quantile =>
  floatOp(name, (x: TensorLike, q: HostValues, axis?: Axes, keepDims: boolean = false) => {
    if (q instanceof Tensor) throw wrongType('q must be a number or an array of numbers, not a tensor.');
    const wanted = flattenValues(q);
    const fractions = Array.from(wanted.values);
    if (!fractions.every((value) => value >= 0 && value <= 1))
      throw outOfRange(`q must be from 0 to 1, got ${show(q)}.`);
    const source = toTensor(x);
    const { shape } = source;
    const axes = resolveAxes(axis, shape);
    const others = otherAxes(shape, axes);
    const [kept, folded] = [others, axes].map((list) => list.map((i) => shape[i]));
    const rows = reshape(transpose(source, [...others, ...axes]), [sizeOf(kept), sizeOf(folded)]);
    const result = flag('keepDims', keepDims) ? collapsed(shape, axes) : kept;
    return reshape(transpose(ofRows(rows, fractions, skipsNan)), [...wanted.shape, ...result]);
  });

/** Quantiles, for integers in float32; NaN where there is a NaN. */
export const quantile: Quantile = quantileOp('quantile', false);
/** Quantiles, skipping NaN; NaN where there is nothing else. */
export const nanQuantile: Quantile = quantileOp('nanQuantile', true);
/** The middle value, or the mean of the middle two; NaN where there is a NaN. */
export const median: Reduction = op('median', (x: TensorLike, axis?: Axes, keepDims?: boolean) =>
  quantile(x, 0.5, axis, keepDims),
);
/** The median, skipping NaN; NaN where there is nothing else. */
export const nanMedian: Reduction = op('nanMedian', (x: TensorLike, axis?: Axes, keepDims?: boolean) =>
  nanQuantile(x, 0.5, axis, keepDims),
);
