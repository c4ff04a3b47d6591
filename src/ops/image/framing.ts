/** Ops that place a picture in a frame. */
import { options } from '../../engine/basics/arguments.js';
import { outOfRange, show } from '../../engine/basics/errors.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { pad } from '../indexing/pad.js';
import { reverse, stretchOf } from '../shapes/views.js';
import { checkImageSize, toImages } from './arguments.js';
import { type ResizeOptions, resize } from './resize.js';

/** Mirrors each picture from left to right, as a view. */
export const flipLeftRight = op(
  'image.flipLeftRight',
  (image: TensorLike): Tensor => reverse(toImages(image)[0], -2),
);

/** The middle `[height, width]` of each picture, as a view. An odd margin loses more at the bottom or right. */
export const centerCrop = op('image.centerCrop', (x: TensorLike, size: readonly number[]): Tensor => {
  const [images, rowAxis] = toImages(x);
  return checkImageSize(size).reduce((cropped, length, i) => {
    const margin = images.shape[rowAxis + i] - length;
    if (margin < 0) {
      throw outOfRange(
        `size ${show(size)} does not fit in shape ${show(images.shape)}. Use image.resize first.`,
      );
    }
    return stretchOf(cropped, rowAxis + i, margin >> 1, length);
  }, images);
});

/** The options of `letterbox`. */
export interface LetterboxOptions extends ResizeOptions {
  /** The value of the bars. The default is 0. */
  fill?: number;
}

/** Resizes to fit `[height, width]` in proportion, and centres the picture between bars. */
export const letterbox = op(
  'image.letterbox',
  (x: TensorLike, size: readonly number[], settings?: LetterboxOptions): Tensor => {
    const [images, rowAxis] = toImages(x);
    const frame = checkImageSize(size);
    const { fill, ...resizing } = options(settings, ['method', 'antialias', 'fill']);
    const given = images.shape.slice(rowAxis, -1);
    const scale = Math.min(frame[0] / given[0], frame[1] / given[1]);
    const fitted = given.map((length) => Math.max(Math.round(length * scale), 1));
    const bars = images.shape.map((_, axis): [number, number] => {
      const margin = frame[axis - rowAxis] - fitted[axis - rowAxis] || 0;
      return [margin >> 1, margin - (margin >> 1)];
    });
    return pad(resize(images, fitted, resizing), bars, fill);
  },
);
