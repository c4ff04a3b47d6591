/** Makes a picture black and white. */

import { flag, oneOf, real } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast, counting } from '../creation/creation.js';
import { div, mul, round, sub } from '../math/arithmetic.js';
import { cumsum } from '../math/cumulative.js';
import { greater, lessEqual, logicalAnd, where } from '../math/logic.js';
import { argMax, max } from '../math/reduction.js';
import { toTensor } from '../operands.js';
import { bincount } from '../order/counts.js';
import { rgbToGrayscale } from './colour.js';

const LEVELS = 256;

/** The first level at which the variance between the darker and the lighter pixels is greatest, or -1 if they have only one. */
function otsuLevel(gray: Tensor): Tensor {
  const counts = cast(bincount(cast(round(gray), 'int32'), null, LEVELS), 'float32');
  const [[dark, darkSum], [light, lightSum]] = [false, true].map((isLight) =>
    [counts, mul(counts, counting(LEVELS))].map((x) => cumsum(x, 0, isLight, isLight)),
  );
  const gap = sub(div(darkSum, dark), div(lightSum, light));
  const variance = mul(mul(mul(div(dark, gray.size), div(light, gray.size)), gap), gap);
  const defined = where(logicalAnd(greater(dark, 0), greater(light, 0)), variance, 0);
  return where(greater(max(defined), 0), argMax(defined), -1);
}

/**
 * 255 where a picture's gray level is above a threshold and else 0, or with `inverted` the reverse, as int32 with one channel. The
 * threshold is `255 × threshValue`, or for `'otsu'` the level that parts the pixels best.
 */
export const threshold = op(
  'image.threshold',
  (
    image: TensorLike,
    method: 'binary' | 'otsu' = 'binary',
    inverted: boolean = false,
    threshValue: number = 0.5,
  ): Tensor => {
    const pixels = cast(toTensor(image), 'float32');
    const channels = pixels.shape[2];
    if (pixels.rank !== 3 || (channels !== 1 && channels !== 3))
      throw invalid(
        `expected [height, width, channels] with 1 or 3 channels, got shape ${show(pixels.shape)}.`,
      );
    const gray = channels === 3 ? rgbToGrayscale(pixels) : pixels;
    const fixed = 255 * Math.fround(real('threshValue', threshValue));
    const level =
      oneOf('method', method, ['binary', 'otsu']) === 'otsu' ? otsuLevel(gray) : Math.fround(fixed);
    return mul(cast((flag('inverted', inverted) ? lessEqual : greater)(gray, level), 'int32'), 255);
  },
);
