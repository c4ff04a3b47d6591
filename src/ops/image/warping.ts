/** TensorFlow.js's ops that read each pixel from a computed place. */

import { finite, oneOf, real } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast, counting, tensor } from '../creation/creation.js';
import { asInexact, floatOp } from '../float-op.js';
import { takeAt } from '../indexing/gather.js';
import { pad } from '../indexing/pad.js';
import { add, clipByValue, div, floor, maximum, mul, neg, sub } from '../math/arithmetic.js';
import { equal, greater, greaterEqual, less, logicalAnd, rightShift, where } from '../math/logic.js';
import { toTensor } from '../operands.js';
import { reshape, squeeze, stored, stretchOf, unstack } from '../shapes/views.js';
import { checkImageSize, toImages } from './arguments.js';

/** What `transform` reads beyond the picture's edges. */
export type FillMode = 'constant' | 'reflect' | 'wrap' | 'nearest';

/** A bilinear sample beyond the edge reads a border of the fill value, this many pixels wide. */
const BORDER = 2;

/** The positions among all the pixels of `images` of int32 coordinates, which have the rank of a picture or that of `images`. */
function positionsIn({ shape, rank }: Tensor, row: Tensor, column: Tensor): Tensor {
  const [height, width] = shape.slice(-3);
  const within = add(mul(row, width), column);
  return rank > 3 ? add(within, mul(reshape(counting(shape[0]), [-1, 1, 1, 1]), height * width)) : within;
}

/** All the channels of the pixel `offset` places after each of `positions`. */
function pixelsAt(images: Tensor, positions: Tensor, offset = 0): Tensor {
  const pixels = reshape(images, [sizeOf(images.shape.slice(0, -1)), images.shape[images.rank - 1]]);
  return takeAt(stretchOf(pixels, 0, Math.min(offset, pixels.shape[0])), squeeze(positions, [-1]));
}

/** The pixels at int32 coordinates, or `fill` where those lie outside. */
function pixelsOr(fill: TensorLike, images: Tensor, row: Tensor, column: Tensor): Tensor {
  // Without its sign, a coordinate before the start is past the end.
  const [hasRow, hasColumn] = [row, column].map((at, i) =>
    less(cast(at, 'uint32'), images.shape[images.rank - 3 + i]),
  );
  const positions = stored(where(logicalAnd(hasRow, hasColumn), positionsIn(images, row, column), -1));
  return where(less(positions, 0), fill, pixelsAt(images, maximum(positions, 0)));
}

/** A blend of the four pixels round each point, in which those outside are `fill`. */
function blended(fill: number, images: Tensor, row: Tensor, column: Tensor): Tensor {
  const margins = [0, BORDER, BORDER, 0].slice(-images.rank).map((margin) => [margin, margin]);
  const framed = stored(pad(asInexact(images), margins, fill));
  const [y, x] = [row, column].map((at, i) =>
    stored(clipByValue(at, -BORDER, images.shape[images.rank - 3 + i])),
  );
  const [top, left] = [y, x].map((at) => add(cast(floor(at), 'int32'), BORDER));
  const corner = stored(positionsIn(framed, top, left));
  const between = (at: Tensor, read: (side: number) => Tensor): Tensor => {
    const share = sub(at, floor(at));
    return add(mul(sub(1, share), read(0)), mul(share, read(1)));
  };
  return between(y, (down) =>
    between(x, (right) => pixelsAt(framed, corner, down * framed.shape[images.rank - 2] + right)),
  );
}

/** Brings coordinates into an axis of `length`. As in TensorFlow, `wrap` counts its turns in steps of one pixel less. */
function mapped(at: Tensor, length: number, mode: FillMode): Tensor {
  if (mode === 'constant') return at;
  const last = length - 1;
  let moved = at;
  if (mode === 'wrap' && last > 0) {
    const turns = (x: Tensor): Tensor => floor(div(x, last));
    moved = add(
      at,
      mul(length, where(less(at, 0), add(turns(neg(at)), 1), where(greater(at, last), neg(turns(at)), 0))),
    );
  } else if (mode === 'reflect') {
    const period = 2 * length;
    const within = sub(at, mul(floor(div(at, period)), period));
    const isMirrored = where(less(at, 0), greater(within, length), greaterEqual(within, length));
    moved = where(isMirrored, sub(period - 1, within), within);
  }
  return clipByValue(moved, 0, last);
}

/**
 * Warps each picture. For a row `[a0, a1, a2, b0, b1, b2, c0, c1]` of `transforms`, the pixel at `(x, y)` comes from
 * `(a0 x + a1 y + a2, b0 x + b1 y + b2) / (c0 x + c1 y + 1)`. There is one row for all the pictures, or one for each.
 */
export const transform = floatOp(
  'image.transform',
  (
    image: TensorLike,
    transforms: TensorLike,
    interpolation: 'nearest' | 'bilinear' = 'nearest',
    fillMode: FillMode = 'constant',
    fillValue: number = 0,
    outputShape?: readonly number[] | null,
  ): Tensor => {
    const [images, rowAxis] = toImages(image);
    const rows = cast(toTensor(transforms), 'float32');
    const [count] = rows.shape;
    if (`${rows.shape}` !== `${count},8` || (count !== 1 && count !== (rowAxis ? images.shape[0] : 1))) {
      throw invalid(
        `transforms must have shape [1, 8], or a row for each picture of shape ${show(images.shape)}, got shape ${show(rows.shape)}.`,
      );
    }
    oneOf('fillMode', fillMode, ['constant', 'reflect', 'wrap', 'nearest']);
    real('fillValue', fillValue);
    const given = images.shape.slice(rowAxis, -1);
    const [height, width] = checkImageSize(outputShape ?? given, 'outputShape');
    const [y, x] = [reshape(counting(height), [-1, 1, 1]), reshape(counting(width), [-1, 1])];
    const [a0, a1, a2, b0, b1, b2, c0, c1] = unstack(
      reshape(rows, [...(rowAxis ? [count] : []), 1, 1, 1, 8]),
      -1,
    );
    const linear = (byX: Tensor, byY: Tensor, constant: TensorLike): Tensor =>
      add(add(mul(byX, x), mul(byY, y)), constant);
    const depth = linear(c0, c1, 1);
    // A point with no depth lies outside, whatever the mode.
    const [row, column] = [linear(b0, b1, b2), linear(a0, a1, a2)].map((at, i) =>
      where(equal(depth, 0), -BORDER, mapped(div(at, depth), given[i], fillMode)),
    );
    if (oneOf('interpolation', interpolation, ['nearest', 'bilinear']) === 'bilinear')
      return blended(fillValue, images, row, column);
    // A NaN counts as outside.
    const [top, left] = [row, column].map((at) =>
      cast(where(greaterEqual(at, -0.5), add(at, 0.5), -1), 'int32'),
    );
    return pixelsOr(fillValue, images, top, left);
  },
);

/**
 * Turns each picture anticlockwise by `radians` about `center`, which is `[x, y]` in fractions of its size. Each pixel is the nearest
 * one, or `fillValue`: one number, or one for each channel. Beside three, a fourth channel gets 255.
 */
export const rotateWithOffset = op(
  'image.rotateWithOffset',
  (
    image: TensorLike,
    radians: number,
    fillValue: number | readonly number[] = 0,
    center: number | readonly number[] = 0.5,
  ): Tensor => {
    const [images, rowAxis] = toImages(image);
    const [height, width, channels] = images.shape.slice(rowAxis);
    const middle = Array.isArray(center) ? center : [center, center];
    if (middle.length !== 2) throw invalid(`center must be a number or [x, y], got ${show(center)}.`);
    const [middleX, middleY] = [width, height].map((length, i) => length * finite('center', middle[i]));
    const colour = Array.isArray(fillValue) ? [...fillValue, 255] : upTo(channels).map(() => fillValue);
    if (colour.length < channels || (Array.isArray(fillValue) && fillValue.length < Math.min(channels, 3)))
      throw invalid(
        `fillValue must have a number for each channel of shape ${show(images.shape)}, got ${show(fillValue)}.`,
      );
    const fill = colour.slice(0, channels).map((value) => real('fillValue', value));

    // Common angles put many pixels just half way between two, and doubles break those ties as TensorFlow.js does.
    const [sine, cosine] = [Math.sin(finite('radians', radians)), Math.cos(radians)];
    const doubled = (shape: number[], from: number, factor: number): Tensor =>
      tensor(
        upTo(shape[0]).map((at) => 2 * (at - from) * factor),
        shape,
        'float64',
      );
    const nearest = (byX: number, byY: number, offset: number): Tensor => {
      const halves = add(
        add(doubled([width, 1], middleX, byX), doubled([height, 1, 1], middleY, byY)),
        2 * offset,
      );
      return rightShift(add(cast(floor(halves), 'int32'), 1), 1);
    };
    return pixelsOr(fill, images, nearest(sine, cosine, middleY), nearest(cosine, -sine, middleX));
  },
);
