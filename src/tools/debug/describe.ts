/** A summary of a tensor's values. It is computed on the device, and only a few numbers come back. */

import { isComplex, isFloat, isInteger } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { asyncOp, type Stages } from '../../engine/tensor/op.js';
import { coalesce } from '../../kinds/sparse/order.js';
import { factsOf } from '../../kinds/sparse/pattern.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { cast, scalar } from '../../ops/creation/creation.js';
import { asInexact } from '../../ops/float-op.js';
import { abs, mul, sub } from '../../ops/math/arithmetic.js';
import {
  greater,
  isFinite as isFiniteValue,
  isInf,
  isNaN as isNan,
  less,
  where,
} from '../../ops/math/logic.js';
import { countNonzero, sum } from '../../ops/math/reduction.js';
import { centreOf, nanMax, nanMean, nanMin, nanVariance, varianceAbout } from '../../ops/math/statistics.js';
import { toTensor } from '../../ops/operands.js';
import { type AnyTensorLike, isAnyTensor, valuesOf } from '../display/subject.js';

/** What `describe` reports. `min`, `max`, `mean` and `std` are of the finite values, and NaN if there is none. Of complex numbers they are of the magnitudes. */
export interface Description {
  /** The number of elements. For a sparse tensor, here as in every figure, the implicit zeros count. */
  size: number;
  min: number;
  max: number;
  mean: number;
  /** The standard deviation of a whole population. */
  std: number;
  nanCount: number;
  infCount: number;
  zeroCount: number;
}

function* storedFigures(x: AnyTensorLike): Stages<number[]> {
  const given = isAnyTensor(x) ? valuesOf(x) : toTensor(x);
  const values = isComplex(given.dtype) ? abs(given) : given;
  if (values.size === 0) return Array(8).fill(0);
  const axes = values.shape.map((_, axis) => axis);
  const centre = centreOf(values, axes);
  if (isInteger(centre.dtype)) {
    const { size } = values;
    // The sum may wrap on the way, but it ends below the size.
    const aboveCentre = sum(cast(sub(values, centre), values.dtype === 'int64' ? 'int64' : 'int32'));
    const read = yield [
      centre,
      aboveCentre,
      varianceAbout(centre, values, axes, size),
      nanMin(values),
      nanMax(values),
      countNonzero(values),
    ];
    const [whole, excess, variance, min, max, nonzero] = read.map(([value]) => Number(value));
    return [size, whole + excess / size, Math.sqrt(variance), min, max, 0, 0, nonzero];
  }
  const floats = asInexact(values);
  const finite = where(isFiniteValue(floats), floats, Number.NaN);
  const exact = isFloat(values.dtype) ? finite : values;
  // A power of two keeps sums and squares in range, and changes no digit.
  const largest = nanMax(abs(finite));
  const [limit, power] = floats.dtype === 'float64' ? [1e140, 2 ** 600] : [1e14, 2 ** 80];
  const scale = where(
    greater(largest, limit),
    1 / power,
    where(less(largest, 1 / limit), power, scalar(1, floats.dtype)),
  );
  const scaled = mul(finite, scale);
  const counts = [sum(isNan(floats)), sum(isInf(floats)), countNonzero(values)];
  const read = yield [scale, nanMean(scaled), nanVariance(scaled), nanMin(exact), nanMax(exact), ...counts];
  const [factor, mean, variance, ...rest] = read.map(([value]) => value);
  return [values.size, mean / factor, Math.sqrt(variance) / factor, ...rest];
}

const summarize = asyncOp('describe', function* (x: AnyTensorLike): Stages<Description> {
  let [stored, mean, std, min, max, nanCount, infCount, nonzero] = yield* storedFigures(x);
  const size = x instanceof SparseTensor ? sizeOf(x.denseShape) : stored;
  const [finite, zeros] = [stored - nanCount - infCount, size - stored];
  if (finite === 0) {
    min = max = mean = std = zeros ? 0 : Number.NaN;
  } else if (zeros) {
    const share = finite / (finite + zeros);
    std = Math.sqrt(share * (std ** 2 + (1 - share) * mean ** 2));
    [min, max, mean] = [Math.min(min, 0), Math.max(max, 0), mean * share];
  }
  return { size, min, max, mean, std, nanCount, infCount, zeroCount: size - nonzero };
});

/** The range, mean and spread of the finite values of `x`, and its counts of NaN, infinities and zeros. */
export async function describe(x: AnyTensorLike): Promise<Description> {
  if (!(x instanceof SparseTensor) || x.indices.isDisposed || factsOf(x).unique) return summarize(x);
  const merged = await coalesce(x);
  return summarize(merged).finally(() => merged.dispose());
}
