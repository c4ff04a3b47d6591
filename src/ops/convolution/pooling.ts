/** The largest value or the mean of each window of an image, channel by channel. */

import { oneOf } from '../../engine/basics/arguments.js';
import { isPacked } from '../../engine/basics/dtype.js';
import { invalid, show } from '../../engine/basics/errors.js';
import type { Node } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { convolve, maxOfWindows } from '../../primitives/convolution/index.js';
import type { Slide, Sliding } from '../../primitives/convolution/sliding.js';
import { areaOf, overhangs, patchLayout, poolingSteps } from '../../primitives/convolution/sliding.js';
import { apply, type Term } from '../../primitives/formulas.js';
import { alongAxis, cast, constant, iota } from '../../primitives/index.js';
import { roundedFor, workingDType } from '../float-op.js';
import { toNode } from '../operands.js';
import type { DimRoundingMode, Placement, WindowPadding } from './arguments.js';
import { marginsOf, onImages, pairOf, slidingOf } from './arguments.js';

type Pooling = (sliding: Sliding, images: Node) => Node;

/** How many taps of each window lie in the image. */
function tapsInside({ size, count, taps, stride, before }: Slide): Node {
  const start = apply('sub', apply('mul', iota([count]), stride), before);
  const end = apply('minimum', apply('add', start, taps), size);
  return apply('maximum', apply('sub', end, apply('maximum', start, 0)), 0);
}

function meansOf(sliding: Sliding, images: Node): Node {
  const dtype = workingDType(images.dtype);
  const sums = poolingSteps(sliding).reduce(
    (image, step) => {
      const ones = constant(1, dtype, [step[0].taps, step[1].taps, 1, images.shape[3]]);
      return convolve({ fold: 'depthwise', sliding: step }, image, ones);
    },
    cast(images, dtype),
  );
  const counts: Term = sliding.some(overhangs)
    ? apply(
        'mul',
        ...sliding.map((slide, axis) => alongAxis(cast(tapsInside(slide), dtype), sums.shape, axis + 1)),
      )
    : areaOf(sliding);
  return roundedFor(new Tensor(apply('div', sums, counts)), images.dtype).node;
}

function maximaOf(sliding: Sliding, images: Node): Node {
  const { dtype } = images;
  if (!isPacked(dtype)) return maxOfWindows(sliding, images);
  // The kernel is for float32, which holds these exactly. A window that is all padding gives minus infinity, which is no false bool.
  const maxima = maxOfWindows(sliding, cast(images, 'float32'));
  return cast(dtype === 'bool' ? apply('maximum', maxima, 0) : maxima, dtype);
}

function poolImages(fold: Pooling, x: TensorLike, window: readonly number[], placement: Placement): Tensor {
  const node = toNode(x);
  const names = (): string => `x of shape ${show(node.shape)} and a window of ${show(window)}`;
  return onImages(node, 'NHWC', (images) => {
    const sliding = slidingOf(images.shape.slice(1, 3), window, placement, names);
    if (sliding.every(({ dilation }) => dilation === 1)) return fold(sliding, images);
    const { pad } = placement;
    if (typeof pad !== 'string' && marginsOf(pad).flat().some(Boolean))
      throw invalid(`with dilations, pad must be 'same' or 'valid', got ${show(pad)}.`);
    // As in TensorFlow, the padding of a dilated window counts as zeros.
    const [padded] = patchLayout(images, sliding);
    return fold(
      sliding.map((slide, axis) => ({ ...slide, size: padded.shape[axis + 1], before: 0 })),
      padded,
    );
  });
}

const poolingOp = (name: string, fold: Pooling) =>
  op(
    name,
    (
      x: TensorLike,
      filterSize: number | readonly number[],
      strides: number | readonly number[],
      pad: WindowPadding,
      dimRoundingMode?: DimRoundingMode,
    ): Tensor => poolImages(fold, x, pairOf('filterSize', filterSize), { strides, pad, dimRoundingMode }),
  );

/** The largest value in each window of `[height, width, channels]`, or of a batch of those. The padding is left out, and a NaN wins. */
export const maxPool = poolingOp('maxPool', maximaOf);

/** The mean of each window of `[height, width, channels]`, or of a batch of those. The padding is not counted. */
export const avgPool = poolingOp('avgPool', meansOf);

/** `maxPool` or `avgPool`, with a window that may be dilated. The padding of a dilated window counts as zeros. */
export const pool = op(
  'pool',
  (
    x: TensorLike,
    windowShape: number | readonly number[],
    poolingType: 'avg' | 'max',
    pad: WindowPadding,
    dilations?: number | readonly number[],
    strides?: number | readonly number[],
    dimRoundingMode?: DimRoundingMode,
  ): Tensor =>
    poolImages(
      oneOf('poolingType', poolingType, ['avg', 'max']) === 'avg' ? meansOf : maximaOf,
      x,
      pairOf('windowShape', windowShape),
      { strides: strides ?? 1, pad, dilations, dimRoundingMode },
    ),
);
