/** Checks of the arguments that the image ops share. */
import { integers } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { toTensor } from '../operands.js';

/** A picture or a batch, and the axis of its rows. The columns and the channels follow that axis. */
export function toImages(x: TensorLike): [images: Tensor, rowAxis: number] {
  const images = toTensor(x);
  const rowAxis = images.rank - 3;
  if ((rowAxis !== 0 && rowAxis !== 1) || !images.shape[rowAxis] || !images.shape[rowAxis + 1]) {
    const hint = images.rank === 2 ? ' Add a channel axis with x.expandDims(-1).' : '';
    throw invalid(
      `expected [height, width, channels] or a batch of them, at least 1 by 1, got shape ${show(images.shape)}.${hint}`,
    );
  }
  return [images, rowAxis];
}

/** Returns a copy of `size` if it is `[height, width]`. */
export function checkImageSize(size: unknown, name = 'size'): number[] {
  const lengths = integers(name, size, 1);
  if (lengths.length !== 2) throw invalid(`${name} must be [height, width], got ${show(lengths)}.`);
  return lengths;
}
