/** Polynomials through points. */

import { integer, options } from '../../engine/basics/arguments.js';
import type { DType } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import { upTo } from '../../engine/basics/shape.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, tensor } from '../creation/creation.js';
import { floatOp } from '../float-op.js';
import { matMul, showBoth } from '../linalg/matmul.js';
import { abs, add, div, mul, neg, pow, square, sub } from '../math/arithmetic.js';
import { difference } from '../math/integers.js';
import { equal, where } from '../math/logic.js';
import { max, sum } from '../math/reduction.js';
import { outgrowsFloat } from '../operands.js';
import { broadcastTo, expandDims, reshape, stretchOf } from '../shapes/views.js';
import { checkReal, inWorkingDType } from '../solvers/matrices.js';
import { lstsq } from './least-squares.js';
import { vectorNorm } from './norms.js';

/** The options of `polyfit`. */
export interface PolyfitOptions {
  /** A weight for each point, which multiplies its residual before that is squared. */
  w?: TensorLike;
}

const choose = (n: number, k: number): number => (k > n ? 0 : k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

const orOne = (x: Tensor): Tensor => where(equal(x, 0), 1, x);

/** `x` less one of its values, and that value. Unix times are too large for float32, but the distances between them are not. */
function fromOrigin(x: TensorLike, dtype: DType): [distances: Tensor, origin: Tensor | number] {
  if (!(x instanceof Tensor)) {
    const values = Array.from(flattenValues(x).values);
    return [
      tensor(
        values.map((value) => value - values[0]),
        undefined,
        dtype,
      ),
      values[0],
    ];
  }
  if (dtype !== 'float32' || !outgrowsFloat(x.dtype)) return [cast(x, dtype), 0];
  const first = stretchOf(x, 0, 0, 1);
  return [difference(x, first), cast(first, dtype)];
}

/**
 * The coefficients, from the highest power down, of the polynomial that fits `y` at the points `x` by least squares. `y` is a vector,
 * or a matrix with a series in each column.
 */
export const polyfit = floatOp(
  'polyfit',
  (x: TensorLike, y: TensorLike, degree: number, settings?: PolyfitOptions): Tensor => {
    const { w = 1 } = options(settings, ['w']);
    const powers = upTo(integer('degree', degree, 0) + 1).reverse();
    const [points, series, weights] = inWorkingDType(x, y, w);
    const { dtype, size } = points;
    checkReal(dtype);
    if (points.rank !== 1 || size === 0 || series.rank > 2 || series.shape[0] !== size)
      throw invalid(
        `x must be a vector of some points, and y have a value or a row for each, got ${showBoth(points, series)}.`,
      );
    if (weights.rank > 1 || (weights.rank === 1 && weights.size !== size))
      throw invalid(`w must have a weight for each of the ${size} points, got shape ${show(weights.shape)}.`);
    const constant = (values: number | number[] | number[][]): Tensor => tensor(values, undefined, dtype);
    const perPoint = reshape(weights, [-1, 1]);

    // The powers of points far from zero are all but dependent, so the fit is in t = (x - centre) / reach. Where the points are too few to
    // decide it, that would change which fit is the shortest.
    const [distances, origin] = size > degree ? fromOrigin(x, dtype) : [points, 0];
    const shares = square(div(broadcastTo(weights, [size]), orOne(max(abs(weights)))));
    const middle = size > degree ? div(sum(mul(distances, shares)), orOne(sum(shares))) : constant(0);
    const [centre, centred] = [add(middle, origin), where(equal(weights, 0), 0, sub(distances, middle))];
    const reach = orOne(max(abs(centred)));
    const design = mul(pow(expandDims(div(centred, reach), 1), constant(powers)), perPoint);
    const lengths = orOne(vectorNorm(design, 2, 0));
    const fitted = lstsq(div(design, lengths), mul(reshape(series, [size, -1]), perPoint));

    // By the binomial theorem, column k has the coefficients in x of a power of t.
    const table = (entry: (k: number, j: number) => number): Tensor =>
      constant(powers.map((j) => powers.map((k) => entry(k, j))));
    const shifted = mul(
      table(choose),
      pow(
        neg(div(centre, reach)),
        table((k, j) => Math.max(k - j, 0)),
      ),
    );
    const coefficients = div(
      matMul(div(shifted, lengths), fitted),
      expandDims(pow(reach, constant(powers)), 1),
    );
    return reshape(coefficients, [degree + 1, ...series.shape.slice(1)]);
  },
);
