/** Views whose elements may overlap. They copy nothing, however much larger than their source they are. */
import { integer, integers, options } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { type Layout, reach, sliceAxis } from '../../engine/basics/layout.js';
import { checkShape, resolveAxis, type Shape, sizeOf } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { viewOf } from './views.js';

/** The options of `slidingWindow`. */
export interface WindowOptions {
  /** The axis to slide along. The default is the last. */
  axis?: number;
  /** How far apart the windows start. The default is 1. */
  step?: number;
}

/** Every window of `size` entries along an axis. That axis then counts the windows, and a new last one runs through each. */
export const slidingWindow = op(
  'slidingWindow',
  (x: TensorLike, size: number, settings?: WindowOptions): Tensor =>
    viewOf(x, (whole) => {
      const { axis = -1, step = 1 } = options(settings, ['axis', 'step']);
      const along = resolveAxis(axis, whole.shape);
      const slack = whole.shape[along] - integer('size', size, 0);
      if (slack < 0)
        throw outOfRange(`a window of ${size} does not fit axis ${axis} of shape ${show(whole.shape)}.`);
      const { shape, strides } = sliceAxis(
        whole,
        along,
        0,
        Math.floor(slack / integer('step', step, 1)) + 1,
        step,
      );
      return { shape: [...shape, size], strides: [...strides, whole.strides[along]], offset: 0 };
    }),
);

/** A user's layout over the elements of `source`, checked to stay inside them. */
export function stridedLayout(source: Shape, shape: Shape, strides: readonly number[], offset = 0): Layout {
  const layout = {
    shape: checkShape(shape),
    strides: integers('strides', strides),
    offset: integer('offset', offset, 0),
  };
  if (strides.length !== shape.length)
    throw invalid(`shape ${show(shape)} needs a stride for each axis, got ${show(strides)}.`);
  const [lowest, highest] = reach(layout);
  if (sizeOf(shape) === 0 || (lowest >= 0 && highest < sizeOf(source))) return layout;
  throw outOfRange(
    `shape ${show(shape)} with strides ${show(strides)} from offset ${offset} reaches element ${lowest < 0 ? lowest : highest}, ` +
      `but shape ${show(source)} has ${sizeOf(source)} elements.`,
  );
}

/** Any strided view of the elements of `x` in row-major order. Strides count elements, and may be 0 or negative. */
export const asStrided = op(
  'asStrided',
  (x: TensorLike, shape: Shape, strides: readonly number[], offset?: number): Tensor =>
    viewOf(x, (whole) => stridedLayout(whole.shape, shape, strides, offset)),
);
