/** Columns of 32-bit integers or of doubles on the device. They keep their dtype until something has brought them near zero. */
import { type DType, dtypes, fits, isFloat } from '../../engine/basics/dtype.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast, tensor } from '../../ops/creation/creation.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { add, neg, sub } from '../../ops/math/arithmetic.js';
import { less, where } from '../../ops/math/logic.js';

/** A matrix of integers or doubles. Its gaps are kept apart, as integers can hold neither NaN nor a mean. */
export interface WideMatrix {
  readonly values: Tensor;
  /** Where `mask` is true, the value is the column's fill, which is NaN until an imputer sets it. */
  readonly gaps?: { readonly mask: Tensor; readonly fills: readonly number[] };
}

/** The nearest number that `dtype` holds, and 0 for NaN. */
export const nearestIn = (dtype: DType, value: number): number =>
  Math.min(
    Math.max((isFloat(dtype) ? value : Math.round(value)) || 0, dtypes[dtype].lowest),
    dtypes[dtype].highest,
  );

/** A float32 `result` for the values, with what `convert` makes of each column's fill in the gaps. */
export const withGaps = (
  { gaps }: WideMatrix,
  result: Tensor,
  convert: (fill: number, place: number) => number = (fill) => fill,
): Tensor => (gaps ? where(gaps.mask, tensor(gaps.fills.map(convert)), result) : result);

/** The values in float32. */
export const roundedWide = (block: WideMatrix): Tensor => withGaps(block, cast(block.values, 'float32'));

/** Each value less its column's origin, rounded to float32 only afterwards. */
export function distancesFrom(block: WideMatrix, origins: readonly number[]): Tensor {
  const { values } = block;
  const nearest = origins.map((origin) => nearestIn(values.dtype, origin));
  const pivots = tensor(nearest, null, values.dtype);
  // A difference may wrap, but the larger less the smaller is right as unsigned.
  const apart = (a: Tensor, b: Tensor): Tensor => cast(cast(sub(a, b), 'uint32'), 'float32');
  const distances = isFloat(values.dtype)
    ? cast(sub(values, pivots), 'float32')
    : where(less(values, pivots), neg(apart(pivots, values)), apart(values, pivots));
  const rests = tensor(nearest.map((pivot, place) => pivot - origins[place]));
  return withGaps(block, add(distances, rests), (fill, place) => fill - origins[place]);
}

/** The columns at `places`. */
export function pickWide({ values, gaps }: WideMatrix, places: readonly number[]): WideMatrix {
  const take = (x: Tensor): Tensor => takeAt(x, tensor(places, null, 'int32'), 1);
  return {
    values: take(values),
    gaps: gaps && { mask: take(gaps.mask), fills: places.map((place) => gaps.fills[place]) },
  };
}

/** One matrix: of the block's dtype if that holds all the fills, and else of float32. */
export function mergedWide(block: WideMatrix): Tensor {
  const { values, gaps } = block;
  if (!gaps) return values;
  if (!gaps.fills.every((fill) => fits(fill, values.dtype))) return roundedWide(block);
  return where(gaps.mask, tensor(gaps.fills, null, values.dtype), values);
}
