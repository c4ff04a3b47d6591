/** Ops on the channels of each pixel. */

import { invalid, show } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, tensor } from '../creation/creation.js';
import { asInexact, floatOp } from '../float-op.js';
import { addN, div, mul, sub } from '../math/arithmetic.js';
import { toTensor, toTensorBeside } from '../operands.js';
import { broadcastTo, split, unstack } from '../shapes/views.js';
import { toImages } from './arguments.js';

const LUMA_WEIGHTS = [0.2989, 0.587, 0.114];

/** Turns a last axis of red, green and blue into one of length 1. It keeps the dtype, so integers are truncated. */
export const rgbToGrayscale = floatOp('image.rgbToGrayscale', (image: TensorLike): Tensor => {
  const pixels = toTensor(image);
  if (pixels.rank < 2 || pixels.shape.at(-1) !== 3)
    throw invalid(`expected at least two axes, the last of length 3, got shape ${show(pixels.shape)}.`);
  return cast(addN(split(pixels, 3, -1).map((channel, i) => mul(channel, LUMA_WEIGHTS[i]))), pixels.dtype);
});

/** Repeats a last axis of length 1 as red, green and blue, in a view. */
export const grayscaleToRGB = op('image.grayscaleToRGB', (image: TensorLike): Tensor => {
  const pixels = toTensor(image);
  if (pixels.rank < 2 || pixels.shape.at(-1) !== 1)
    throw invalid(`expected at least two axes, the last of length 1, got shape ${show(pixels.shape)}.`);
  return broadcastTo(pixels, [...pixels.shape.slice(0, -1), 3]);
});

/** `(x - mean) / std` in float32. Each is one number or one for each channel, in the units of `x`. */
export const normalize = floatOp(
  'image.normalize',
  (x: TensorLike, mean: TensorLike, std: TensorLike): Tensor => {
    const images = asInexact(toImages(x)[0]);
    const dtype = images.dtype === 'float64' ? 'float64' : 'float32';
    const perChannel = (name: string, given: TensorLike): Tensor => {
      const values = toTensorBeside(given, dtype);
      if (values.rank < 2 && (values.size === 1 || values.size === images.shape.at(-1))) return values;
      throw invalid(
        `${name} must be one number or one for each channel on the last axis of shape ${show(images.shape)}, got shape ${show(values.shape)}.`,
      );
    };
    if (!(std instanceof Tensor) && Array.from(flattenValues(std).values).includes(0))
      throw invalid(`std must not be 0, got ${show(std)}.`);
    let [centre, deviation] = [perChannel('mean', mean), perChannel('std', std)];
    // One table for both leaves a device with WebGPU's default limits enough bindings to fuse a resize as well.
    if (!(mean instanceof Tensor || std instanceof Tensor) && centre.size > 1 && deviation.size > 1)
      [centre, deviation] = unstack(tensor([mean, std], null, dtype));
    return div(sub(images, centre), deviation);
  },
);
