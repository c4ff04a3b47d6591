/** Reads the arguments that convolutions and pooling share, as TensorFlow.js spells them. */

import { integer, integers, oneOf } from '../../engine/basics/arguments.js';
import { isComplex } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import type { Shape } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import type { Sliding } from '../../primitives/convolution/sliding.js';
import { permuted } from '../../primitives/formulas.js';
import { reshape } from '../../primitives/index.js';

/**
 * The padding around an image: none for `'valid'`; for `'same'` enough for ⌈length / stride⌉ windows, with any odd pixel at the end; one
 * number for every side; or `[before, after]` for each of the four axes, with zeros for the batch and the channels.
 */
export type WindowPadding = 'valid' | 'same' | number | readonly (readonly number[])[];

/** How the number of windows is rounded, where a padding in numbers leaves part of a stride over. The default is `'floor'`. */
export type DimRoundingMode = 'floor' | 'round' | 'ceil';

/** The arguments that say where a window goes. */
export interface Placement {
  readonly strides: number | readonly number[];
  readonly pad: WindowPadding;
  readonly dilations?: number | readonly number[] | null;
  readonly dimRoundingMode?: DimRoundingMode | null;
  readonly dataFormat?: 'NHWC' | 'NCHW';
}

/** A length for the height and one for the width, from both or from one for both. */
export function pairOf(name: string, value: unknown): number[] {
  const pair = typeof value === 'number' ? [integer(name, value, 1), value] : integers(name, value, 1);
  if (pair.length !== 2) throw invalid(`${name} must be a number or [height, width], got ${show(pair)}.`);
  return pair;
}

/** The padding before and after the height and the width. */
export function marginsOf(pad: unknown, dataFormat = 'NHWC'): number[][] {
  if (typeof pad === 'number') return [0, 1].map(() => [integer('pad', pad, 0), pad]);
  const pairs = Array.isArray(pad) ? pad.map((pair) => integers('each pair of pad', pair, 0)) : [];
  if (pairs.length !== 4 || pairs.some(({ length }) => length !== 2))
    throw invalid(`pad must be 'same', 'valid', a number, or four pairs [before, after], got ${show(pad)}.`);
  const margins = pairs.splice(dataFormat.indexOf('H'), 2);
  if (pairs.flat().some(Boolean))
    throw invalid(`the batch and the channels of ${dataFormat} cannot be padded, got pad ${show(pad)}.`);
  return margins;
}

/** Where a window of `taps` goes on an image of `sizes`. `names` spells the two for an error. */
export function slidingOf(sizes: Shape, taps: Shape, placement: Placement, names: () => string): Sliding {
  const { pad, dimRoundingMode, dataFormat } = placement;
  const strides = pairOf('strides', placement.strides);
  const dilations = pairOf('dilations', placement.dilations ?? 1);
  const largest = [strides, dilations].map((pair) => Math.max(...pair));
  if (largest[0] > 1 && largest[1] > 1)
    throw invalid(
      `either the strides or the dilations must be 1, got a stride of ${largest[0]} and a dilation of ${largest[1]}.`,
    );
  const isNamed = pad === 'same' || pad === 'valid';
  const margins = marginsOf(isNamed ? 0 : pad, dataFormat);
  const rounding = oneOf('dimRoundingMode', dimRoundingMode ?? 'floor', ['floor', 'round', 'ceil']);
  if (dimRoundingMode && isNamed)
    throw invalid(`dimRoundingMode ${show(rounding)} needs a pad in numbers, got ${show(pad)}.`);
  if (taps.includes(0)) throw invalid(`the window must not be empty, got ${names()}.`);
  return sizes.map((size, axis) => {
    const [stride, dilation, [before, after]] = [strides[axis], dilations[axis], margins[axis]];
    const extent = (taps[axis] - 1) * dilation + 1;
    const length = before + size + after;
    if (length + extent > MAX_SIZE)
      throw outOfRange(
        `the window and the padded input span ${extent} and ${length}, more than ${MAX_SIZE} together; got ${names()}.`,
      );
    const isSame = pad === 'same';
    const count = isSame ? Math.ceil(size / stride) : Math[rounding]((length - extent) / stride) + 1;
    if (count < 1 && !isSame)
      throw invalid(
        `the window spans ${extent}, but the input is only ${length} long with pad ${show(pad)}; got ${names()}.`,
      );
    return {
      size,
      count,
      taps: taps[axis],
      // A single window can have any stride, and its transpose is cheapest with this one. One past the end could overflow a kernel's integers.
      stride: count === 1 && dilation === 1 ? extent : Math.min(stride, length + 1),
      dilation,
      before: isSame ? Math.floor(Math.max((count - 1) * stride + extent - size, 0) / 2) : before,
    };
  });
}

/** Throws unless `x` has the named `axes`, and perhaps one for a batch before them. */
export function checkAxes(name: string, x: Node, axes: readonly string[], mayBeBatched = false): void {
  if (isComplex(x.dtype)) throw wrongType('the values must be real, got complex64. Use their real and imag.');
  if (x.shape.length === axes.length || (mayBeBatched && x.shape.length === axes.length + 1)) return;
  const batched = mayBeBatched ? ` or [batch, ${axes.join(', ')}]` : '';
  throw invalid(`${name} must have shape [${axes.join(', ')}]${batched}, got ${show(x.shape)}.`);
}

/** Applies `fn` to `x` as `[batch, height, width, channels]`, and gives the result the axes of `x`. */
export function onImages(x: Node, dataFormat: unknown, fn: (images: Node) => Node): Tensor {
  const isPlanar = oneOf('dataFormat', dataFormat, ['NHWC', 'NCHW']) === 'NCHW';
  checkAxes('x', x, isPlanar ? ['channels', 'height', 'width'] : ['height', 'width', 'channels'], true);
  const batch = x.shape.length === 4 ? x : reshape(x, [1, ...x.shape]);
  const result = isPlanar ? permuted(fn(permuted(batch, 0, 2, 3, 1)), 0, 3, 1, 2) : fn(batch);
  return new Tensor(reshape(result, result.shape.slice(-x.shape.length)));
}
