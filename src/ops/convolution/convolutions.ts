/** Convolutions as neural networks have them: the filter is not flipped. Integers are converted to float32. */

import { integer, integers, oneOf } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { inserted, replaced } from '../../engine/basics/lists.js';
import { sameShape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { convolve, convolveTransposed } from '../../primitives/convolution/index.js';
import { broadcast, reshape } from '../../primitives/index.js';
import { floatOp, workingDType } from '../float-op.js';
import { inCommonDType } from '../operands.js';
import type { DimRoundingMode, Placement, WindowPadding } from './arguments.js';
import { checkAxes, marginsOf, onImages, slidingOf } from './arguments.js';

const FILTER_AXES = ['height', 'width', 'inChannels', 'outChannels'];

const factorsOf = (x: TensorLike, filter: TensorLike): Node[] => inCommonDType([x, filter], workingDType);

const naming = (x: Node, filter: Node) => (): string =>
  `x of shape ${show(x.shape)} and a filter of shape ${show(filter.shape)}`;

function checkChannels(channels: number, wanted: number, names: () => string): void {
  if (channels !== wanted)
    throw invalid(`x has ${channels} channels, but the filter takes ${wanted}; got ${names()}.`);
}

function convolveImages(
  fold: 'dense' | 'depthwise',
  [x, filter]: readonly Node[],
  placement: Placement,
  names = naming(x, filter),
): Tensor {
  checkAxes('the filter', filter, fold === 'dense' ? FILTER_AXES : replaced(FILTER_AXES, 3, 'multiplier'));
  const [height, width, channels, columns] = filter.shape;
  return onImages(x, placement.dataFormat ?? 'NHWC', (images) => {
    const { shape } = images;
    checkChannels(shape[3], channels, names);
    const sliding = slidingOf(shape.slice(1, 3), [height, width], placement, names);
    if (fold === 'dense' || channels === 1) return convolve({ fold: 'dense', sliding }, images, filter);
    const copies = broadcast(reshape(images, [...shape, 1]), [...shape, columns]);
    return convolve(
      { fold, sliding },
      reshape(copies, replaced(shape, 3, channels * columns)),
      reshape(filter, [height, width, 1, channels * columns]),
    );
  });
}

const convolutionOp = (name: string, fold: 'dense' | 'depthwise') =>
  floatOp(
    name,
    (
      x: TensorLike,
      filter: TensorLike,
      strides: number | readonly number[],
      pad: WindowPadding,
      dataFormat: 'NHWC' | 'NCHW' = 'NHWC',
      dilations: number | readonly number[] = 1,
      dimRoundingMode?: DimRoundingMode,
    ): Tensor =>
      convolveImages(fold, factorsOf(x, filter), { strides, pad, dataFormat, dilations, dimRoundingMode }),
  );

/** Slides a filter `[height, width, inChannels, outChannels]` over an image, or a batch of them. Either the strides or the dilations are 1. */
export const conv2d = convolutionOp('conv2d', 'dense');

/** Filters each channel by itself, with `[height, width, inChannels, multiplier]`. Channel `c` gives the results from `c × multiplier` on. */
export const depthwiseConv2d = convolutionOp('depthwiseConv2d', 'depthwise');

/** `depthwiseConv2d`, and then `conv2d` with a filter `[1, 1, inChannels × multiplier, outChannels]`. */
export const separableConv2d = floatOp(
  'separableConv2d',
  (
    x: TensorLike,
    depthwiseFilter: TensorLike,
    pointwiseFilter: TensorLike,
    strides: number | readonly number[],
    pad: WindowPadding,
    dilation: number | readonly number[] = 1,
    dataFormat: 'NHWC' | 'NCHW' = 'NHWC',
  ): Tensor => {
    const [images, depthwise, pointwise] = inCommonDType([x, depthwiseFilter, pointwiseFilter], workingDType);
    const { node } = convolveImages('depthwise', [images, depthwise], {
      strides,
      pad,
      dataFormat,
      dilations: dilation,
    });
    const channels = depthwise.shape[2] * depthwise.shape[3];
    if (!sameShape(pointwise.shape.slice(0, -1), [1, 1, channels]))
      throw invalid(
        `after a depthwise filter of shape ${show(depthwise.shape)}, the pointwise filter must have shape ` +
          `[1, 1, ${channels}, outChannels], got ${show(pointwise.shape)}.`,
      );
    return convolveImages('dense', [node, pointwise], { strides: 1, pad: 'valid', dataFormat });
  },
);

/** Slides a filter `[width, inChannels, outChannels]` along `[width, channels]`, or a batch of those. Four pairs of `pad` have the width third. */
export const conv1d = floatOp(
  'conv1d',
  (
    x: TensorLike,
    filter: TensorLike,
    stride: number,
    pad: WindowPadding,
    dataFormat: 'NWC' | 'NCW' = 'NWC',
    dilation: number = 1,
    dimRoundingMode?: DimRoundingMode,
  ): Tensor => {
    const [series, taps] = factorsOf(x, filter);
    const isPlanar = oneOf('dataFormat', dataFormat, ['NWC', 'NCW']) === 'NCW';
    checkAxes('x', series, isPlanar ? ['channels', 'width'] : ['width', 'channels'], true);
    checkAxes('the filter', taps, FILTER_AXES.slice(1));
    const [above, sides] = typeof pad === 'string' ? [] : marginsOf(pad);
    if (typeof pad !== 'number' && above?.some(Boolean))
      throw invalid(`only the third pair of pad, which is the width's, can be above 0, got ${show(pad)}.`);
    const none = [0, 0];
    const axis = series.shape.length - (isPlanar ? 1 : 2);
    const { node } = convolveImages(
      'dense',
      [reshape(series, inserted(series.shape, axis, 1)), reshape(taps, [1, ...taps.shape])],
      {
        strides: [1, integer('stride', stride, 1)],
        dilations: [1, integer('dilation', dilation, 1)],
        pad: sides ? inserted([none, none, none], isPlanar ? 3 : 2, sides) : pad,
        dataFormat: isPlanar ? 'NCHW' : 'NHWC',
        dimRoundingMode,
      },
      naming(series, taps),
    );
    return new Tensor(reshape(node, replaced(node.shape, axis)));
  },
);

/**
 * The transpose of `conv2d`: each pixel of `x` is spread over a window of a result of `outputShape`. The filter is
 * `[height, width, outChannels, inChannels]`, and `conv2d` with these arguments must take `outputShape` to the shape of `x`.
 */
export const conv2dTranspose = floatOp(
  'conv2dTranspose',
  (
    x: TensorLike,
    filter: TensorLike,
    outputShape: readonly number[],
    strides: number | readonly number[],
    pad: WindowPadding,
    dimRoundingMode?: DimRoundingMode,
  ): Tensor => {
    const [given, weights] = factorsOf(x, filter);
    const shape = integers('outputShape', outputShape, 0);
    const names = (): string => `outputShape ${show(shape)}, ${naming(given, weights)()}`;
    checkAxes('the filter', weights, ['height', 'width', 'outChannels', 'inChannels']);
    return onImages(given, 'NHWC', (images) => {
      checkChannels(images.shape[3], weights.shape[3], names);
      if (shape.length !== given.shape.length || shape.at(-1) !== weights.shape[2])
        throw invalid(
          `outputShape must have the rank of x, and the filter's ${weights.shape[2]} channels; got ${names()}.`,
        );
      const sliding = slidingOf(
        shape.slice(-3, -1),
        weights.shape.slice(0, 2),
        { strides, pad, dimRoundingMode },
        names,
      );
      const wanted = [...shape.slice(0, -3), ...sliding.map(({ count }) => count), weights.shape[3]];
      if (!sameShape(wanted, given.shape))
        throw invalid(
          `with strides ${show(strides)} and pad ${show(pad)}, x must have shape ${show(wanted)}; got ${names()}.`,
        );
      return convolveTransposed({ fold: 'dense', sliding }, images, weights);
    });
  },
);
