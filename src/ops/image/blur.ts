/** Blurs, as a weighted sum down the columns and one along the rows. */

import { finite } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import { floorMod } from '../../engine/graph/scalar-math.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { depthwiseConv2d } from '../convolution/convolutions.js';
import { tensor } from '../creation/creation.js';
import { asInexact, floatOp } from '../float-op.js';
import { takeAt } from '../indexing/gather.js';
import { toTensorBeside } from '../operands.js';
import { broadcastTo, reshape } from '../shapes/views.js';
import { toImages } from './arguments.js';

/** The bell is cut off at this many deviations. */
const TRUNCATE = 4;
/** The weights of a wider one would take long to add up. */
const LARGEST_SIGMA = 1e6;

function blurAxis(x: Tensor, axis: number, sigma: number): Tensor {
  const radius = Math.floor(TRUNCATE * sigma + 0.5);
  if (radius === 0) return x;
  // The mirrored picture repeats, so weights that are a period apart are one.
  const period = 2 * x.shape[axis];
  const weights = upTo(Math.min(2 * radius + 1, period)).fill(0);
  for (let tap = 0; tap <= 2 * radius; tap++)
    weights[tap % period] += Math.exp(-0.5 * ((tap - radius) / sigma) ** 2);
  const total = weights.reduce((sum, weight) => sum + weight);
  const positions = Int32Array.from(upTo(x.shape[axis] + weights.length - 1), (at) => {
    const within = floorMod(at - radius, period);
    return Math.min(within, period - 1 - within);
  });
  const sides = axis === x.rank - 3 ? [weights.length, 1] : [1, weights.length];
  const taps = reshape(
    toTensorBeside(
      weights.map((weight) => weight / total),
      x.dtype,
    ),
    [...sides, 1, 1],
  );
  return depthwiseConv2d(
    takeAt(x, tensor(positions), axis),
    broadcastTo(taps, [...sides, x.shape[x.rank - 1], 1]),
    1,
    'valid',
  );
}

/**
 * SciPy's `gaussian_filter` over height and width, with the edges mirrored. `sigma` is in pixels: one number, or
 * `[vertical, horizontal]`. Integers give float32.
 */
export const gaussianBlur = floatOp(
  'image.gaussianBlur',
  (x: TensorLike, sigma: number | readonly number[]): Tensor => {
    const [images, rowAxis] = toImages(x);
    const sigmas: number[] = Array.isArray(sigma) ? sigma : [sigma, sigma];
    if (sigmas.length !== 2)
      throw invalid(`sigma must be a number or [vertical, horizontal], got ${show(sigma)}.`);
    if (sigmas.some((each) => finite('sigma', each) < 0 || each > LARGEST_SIGMA))
      throw outOfRange(`sigma must be from 0 to ${LARGEST_SIGMA}, got ${show(sigma)}.`);
    return sigmas.reduce((blurred, each, i) => blurAxis(blurred, rowAxis + i, each), asInexact(images));
  },
);
