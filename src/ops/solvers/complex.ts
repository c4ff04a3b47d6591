/**
 * Complex systems as real ones of twice the side, with the same condition. Each entry a + bi becomes the block [[a, -b], [b, a]], which
 * adds and multiplies as the entry does.
 */

import { isComplex } from '../../engine/basics/dtype.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { positionsAlong } from '../creation/creation.js';
import { mul, sub } from '../math/arithmetic.js';
import { complex, imag, real } from '../math/complex.js';
import { equal, where } from '../math/logic.js';
import { reshape, stretchOf } from '../shapes/views.js';

/** Matrices `[count, rows, columns]` as real ones, with `width` columns of each entry's block: 1 for right-hand sides. Real ones stay as they are. */
export function asRealBlocks(z: Tensor, width: 1 | 2): Tensor {
  if (!isComplex(z.dtype)) return z;
  const [count, rows, columns] = z.shape;
  const entries = reshape(z, [count, rows, 1, columns, 1]);
  const signs = sub(positionsAlong([2, 1, width], 0), positionsAlong([2, 1, width], 2));
  const blocks = where(equal(signs, 0), real(entries), mul(imag(entries), signs));
  return reshape(blocks, [count, 2 * rows, width * columns]);
}

/** The inverse of `asRealBlocks`. */
export function fromRealBlocks(x: Tensor, width: 1 | 2): Tensor {
  const [, rows, columns] = x.shape;
  const firstColumns = stretchOf(x, 2, 0, columns / width, width);
  return complex(stretchOf(firstColumns, 1, 0, rows / 2, 2), stretchOf(firstColumns, 1, 1, rows / 2, 2));
}
