/**
 * Convolutions and pooling of `[batch, height, width, channels]`, as composites. A convolution, its transpose and the gradient of its
 * filter are each other's gradients. A dense filter is `[height, width, channels, columns]`, and a depthwise one has 1 for `channels`.
 */

import type { Shape } from '../../engine/basics/shape.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { CompositeParts } from '../composite.js';
import { composite } from '../composite.js';
import { constant, makeNode } from '../constant/index.js';
import { neutralValue } from '../folds.js';
import type { Differentiable } from '../primitive.js';
import { maxPoolGradient } from './gradient.js';
import { foldTapByTap, foldWindows, sumOverWindows } from './schedules.js';
import type { Sliding, Windows } from './sliding.js';
import { areaOf, keyOf, poolingSteps, poolsByRows, resultShape } from './sliding.js';
import { convolveByPhases } from './transposed.js';
import { LARGEST_UNSEPARATED_WINDOW } from './tuning.js';

const overWindows = (
  name: string,
  parts: Pick<CompositeParts<Windows>, 'compose' | 'gradient'>,
): Differentiable<Windows> =>
  composite({ name, key: keyOf, cost: ({ params }) => areaOf(params.sliding), accumulates: true, ...parts });

/** An empty input leaves only padding. */
const nodeOf = (
  primitive: Differentiable<Windows>,
  windows: Windows,
  shape: Shape,
  ...inputs: Node[]
): Node =>
  inputs.some(({ size }) => size === 0)
    ? constant(neutralValue(windows.fold, inputs[0].dtype), inputs[0].dtype, shape)
    : makeNode(primitive, windows, shape, inputs[0].dtype, inputs);

const convolution = overWindows('convolution', {
  compose: ({ params }, [x, filter], limits) => foldWindows(params, limits, x, filter),
  gradient: ({ params, inputs: [x, filter], g }) => [
    convolveTransposed(params, g, filter),
    nodeOf(filterGradient, params, filter.shape, x, g),
  ],
});

const transposedConvolution = overWindows('transposedConvolution', {
  compose: ({ params }, [g, filter]) => convolveByPhases(params, g, filter, convolve),
  gradient: ({ params, inputs: [x, filter], g }) => [
    convolve(params, g, filter),
    nodeOf(filterGradient, params, filter.shape, g, x),
  ],
});

const filterGradient: Differentiable<Windows> = overWindows('filterGradient', {
  compose: ({ params, shape }, [x, g], limits) => sumOverWindows(params, limits, shape, x, g),
  gradient: ({ params, inputs: [x, factors], g }) => [
    convolveTransposed(params, factors, g),
    convolve(params, x, g),
  ],
});

const maxPooling = overWindows('maxPool', {
  compose({ params }, [x], limits) {
    const whole = params.sliding;
    const isOneKernel =
      limits.isSerial &&
      x.dtype === 'float32' &&
      areaOf(whole) <= LARGEST_UNSEPARATED_WINDOW &&
      poolsByRows(whole, x.shape[3]);
    return (isOneKernel ? [whole] : poolingSteps(whole)).reduce(
      (image, sliding) => foldWindows({ ...params, sliding }, limits, image),
      x,
    );
  },
  gradient: maxPoolGradient,
});

/** Each window of `x` times `filter`, summed. Both are float32 or float64. */
export function convolve(windows: Windows, x: Node, filter: Node): Node {
  const shape = resultShape(x, windows.sliding, filter.shape[3]);
  const own: Windows = x.shape[3] === 1 && shape[3] === 1 ? { ...windows, fold: 'depthwise' } : windows;
  // Composed here, float64 has the gradients of its parts.
  if (x.dtype === 'float64' && x.size && sizeOf(shape)) return foldTapByTap(own, x, filter);
  return nodeOf(convolution, own, shape, x, filter);
}

/** The transpose of `convolve`: from results `g`, an image of the size that `windows` says. */
export function convolveTransposed(windows: Windows, g: Node, filter: Node): Node {
  const [down, across] = windows.sliding;
  const shape = [g.shape[0], down.size, across.size, filter.shape[windows.fold === 'dense' ? 2 : 3]];
  if (g.dtype === 'float64' && g.size && sizeOf(shape)) return convolveByPhases(windows, g, filter, convolve);
  return nodeOf(transposedConvolution, windows, shape, g, filter);
}

/** The largest value of each channel in each window of `x`. */
export const maxOfWindows = (sliding: Sliding, x: Node): Node =>
  nodeOf(maxPooling, { fold: 'max', sliding }, resultShape(x, sliding), x);
