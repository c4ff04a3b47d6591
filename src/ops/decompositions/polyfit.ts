/** Polynomials through points. */

import { integer, options } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { tensor } from '../creation/creation.js';
import { floatOp } from '../float-op.js';
import { matMul, showBoth } from '../linalg/matmul.js';
import { abs, div, mul, neg, pow, sub } from '../math/arithmetic.js';
import { equal, where } from '../math/logic.js';
import { max } from '../math/reduction.js';
import { mean } from '../math/statistics.js';
import { expandDims, reshape } from '../shapes/views.js';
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
    const centre = size > degree ? mean(points) : constant(0);
    const reach = orOne(max(abs(sub(points, centre))));
    const design = mul(pow(expandDims(div(sub(points, centre), reach), 1), constant(powers)), perPoint);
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
