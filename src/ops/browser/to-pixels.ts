/** From tensors to pictures. */

import { options, real } from '../../engine/basics/arguments.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { showPosition } from '../../engine/basics/host-values.js';
import { asyncOp, type Stages } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast, counting } from '../creation/creation.js';
import { ensure } from '../indexing/ensure.js';
import { takeAt } from '../indexing/gather.js';
import { add, minimum, mul } from '../math/arithmetic.js';
import { greaterEqual, less, lessEqual, logicalAnd, logicalNot, where } from '../math/logic.js';
import { toTensor } from '../operands.js';
import { reshape } from '../shapes/views.js';

/** A canvas element or an `OffscreenCanvas`. It is resized to the picture. */
export interface Canvas {
  width: number;
  height: number;
  getContext(type: '2d', settings?: object): unknown;
}

/** The options of `draw`, as in TensorFlow.js. */
export interface DrawOptions {
  /** `alpha`, from 0 to 1, is the opacity of a picture without an alpha channel. */
  imageOptions?: { alpha?: number };
  /** `contextAttributes` go to the canvas's `getContext`. */
  contextOptions?: { contextType?: '2d'; contextAttributes?: object };
}

/** Bytes with a buffer of their own, as `ImageData` wants. It is spelt so that any version of TypeScript can read it. */
type Pixels = ReturnType<Uint8ClampedArray['slice']>;

/** How far rounding may take a float past black or white. It is a fortieth of a level, so no byte changes. */
const ROUNDING_NOISE = 1e-4;

/** `[height, width, 4]` bytes. */
function toRgba(x: Tensor, alpha: number): Tensor {
  const [height, width, channels = 1] = x.shape;
  if (x.rank < 2 || x.rank > 3 || ![1, 3, 4].includes(channels)) {
    throw invalid(
      `a picture has shape [height, width], or with 1, 3 or 4 channels last, got ${show(x.shape)}.`,
    );
  }
  const top = isFloat(x.dtype) || x.dtype === 'bool' ? 1 : 255;
  const slack = isFloat(x.dtype) ? ROUNDING_NOISE : 0;
  const outside = logicalNot(logicalAnd(greaterEqual(x, -slack), lessEqual(x, top + slack)));
  const { dtype, shape } = x;
  const checked = ensure(
    x,
    outside,
    [x],
    (position, value) =>
      `${dtype} pixels must be from 0 to ${top}, got ${value}${showPosition(position, shape)}.`,
  );
  const levels = reshape(cast(top === 1 ? add(mul(checked, 255), 0.5) : checked, 'uint8'), [
    height,
    width,
    channels,
  ]);
  const channelled = takeAt(levels, minimum(counting(4), channels - 1), 2);
  return where(less(counting(4), Math.max(channels, 3)), channelled, Math.round(255 * alpha));
}

function* paint(image: TensorLike, canvas?: Canvas, settings?: DrawOptions): Stages<Pixels> {
  const { imageOptions, contextOptions } = options(settings, ['imageOptions', 'contextOptions']);
  const alpha = real('alpha', imageOptions?.alpha ?? 1);
  if (!(alpha >= 0 && alpha <= 1)) throw outOfRange(`alpha must be from 0 to 1, got ${alpha}.`);
  const context = canvas?.getContext?.('2d', contextOptions?.contextAttributes) as
    | CanvasRenderingContext2D
    | undefined;
  if (canvas != null && !context)
    throw wrongType(`expected a canvas that has no context or a 2D one, got ${show(canvas)}.`);
  const rgba = toRgba(toTensor(image), alpha);
  const [height, width] = rgba.shape;
  const bytes = new Uint8ClampedArray((yield [rgba])[0].buffer as ArrayBuffer);
  if (canvas) Object.assign(canvas, { width, height });
  if (bytes.length) context?.putImageData(new ImageData(bytes, width, height), 0, 0);
  return bytes;
}

/** The RGBA bytes of a picture, also drawn on `canvas` if there is one. Floats run from 0 to 1, and integers to 255. */
export const toPixels = asyncOp(
  'browser.toPixels',
  (image: TensorLike, canvas?: Canvas): Stages<Pixels> => paint(image, canvas),
);

/** Draws a picture, as `toPixels` takes it, on a canvas. The canvas has it once the promise resolves. */
export const draw = asyncOp(
  'browser.draw',
  function* (image: TensorLike, canvas: Canvas, settings?: DrawOptions): Stages<void> {
    if (canvas == null) throw wrongType(`expected a canvas, got ${canvas}.`);
    yield* paint(image, canvas, settings);
  },
);
