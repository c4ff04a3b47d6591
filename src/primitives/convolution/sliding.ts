/** Where a window goes on a batch of images `[batch, height, width, channels]`, and the views of what it covers. */

import type { Layout } from '../../engine/basics/layout.js';
import { stridesOf } from '../../engine/basics/layout.js';
import { replaced } from '../../engine/basics/lists.js';
import type { Shape } from '../../engine/basics/shape.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import { constant } from '../constant/index.js';
import { pad } from '../pad/index.js';
import { view } from '../view/index.js';
import { LARGEST_UNROLLED_WINDOW, LONGEST_SEPARABLE_SIDE, SEPARATING_GAIN } from './tuning.js';

/** One axis. Tap `t` of window `i` is at `i × stride + t × dilation - before`. The stride or the dilation is 1. */
export interface Slide {
  /** The length of the image. */
  readonly size: number;
  /** The number of windows. */
  readonly count: number;
  readonly taps: number;
  readonly stride: number;
  readonly dilation: number;
  /** The padding before the image. A negative one crops it. */
  readonly before: number;
}

/** Down, and across. */
export type Sliding = readonly Slide[];

/** What a window gives: sums of products over all its channels or over each by itself, or each channel's largest value. */
type WindowFold = 'dense' | 'depthwise' | 'max';

/** The params of every primitive in this folder. */
export interface Windows {
  readonly fold: WindowFold;
  readonly sliding: Sliding;
}

/** Their key. The shapes of a node and its inputs say the rest. */
export const keyOf = ({ fold, sliding }: Windows): string =>
  fold + sliding.map(({ taps, stride, dilation, before }) => [taps, stride, dilation, before]);

/** The pixels from the first tap of `count` windows in a row to their last. */
export const extentOf = ({ count, taps, stride, dilation }: Slide, windows = count): number =>
  (windows - 1) * stride + (taps - 1) * dilation + 1;

/** Whether any tap lies outside the image. */
export const overhangs = (slide: Slide): boolean =>
  slide.before > 0 || extentOf(slide) - slide.before > slide.size;

/** The number of taps in a window. */
export const areaOf = ([down, across]: Sliding): number => down.taps * across.taps;

/** Whether no two windows share a pixel. */
export const areDisjoint = (sliding: Sliding): boolean =>
  sliding.every((slide) => extentOf(slide, 1) <= slide.stride);

/** Whether the CPU pools a row of results at a time, which takes the axes one after another in a single kernel. */
export const poolsByRows = (sliding: Sliding, channels: number): boolean =>
  channels >= 4 && !areDisjoint(sliding) && sliding.every(({ taps }) => taps <= LONGEST_SEPARABLE_SIDE);

/** The slidings that pool as `sliding` does, one after another: itself, or where that is quicker, one across and then one down. */
export function poolingSteps(sliding: Sliding): Sliding[] {
  const [down, across] = sliding;
  const still = (size: number): Slide => ({ size, count: size, taps: 1, stride: 1, dilation: 1, before: 0 });
  const apart = down.size * across.taps + down.count * down.taps;
  const savesLoads = apart > 0 && down.count * areaOf(sliding) >= SEPARATING_GAIN * apart;
  // A window that is its image's only one has too few results to share out, and is too large to write out whole.
  const isLone =
    down.count * across.count === 1 &&
    areaOf(sliding) > LARGEST_UNROLLED_WINDOW &&
    across.taps <= LARGEST_UNROLLED_WINDOW &&
    across.taps > 1;
  if (!savesLoads && !isLone) return [sliding];
  return [
    [still(down.size), across],
    [down, still(across.count)],
  ];
}

/** The longer axis of a window, and for each half of that its first tap and its own sliding. */
export function halvesOf(sliding: Sliding): [axis: number, halves: [first: number, half: Sliding][]] {
  const axis = +(sliding[1].taps > sliding[0].taps);
  const slide = sliding[axis];
  const part = (first: number, taps: number): [number, Sliding] => [
    first,
    replaced(sliding, axis, { ...slide, taps, before: slide.before - first * slide.dilation }),
  ];
  const middle = slide.taps >> 1;
  return [axis, [part(0, middle), part(middle, slide.taps - middle)]];
}

/** The shape of the results for the images `x`. */
export const resultShape = (x: Node, [down, across]: Sliding, channels = x.shape[3]): Shape => [
  x.shape[0],
  down.count,
  across.count,
  channels,
];

/** `x` padded with `filler`, and a layout over that with the axes `[batch, row, column, tap down, tap across, channel]`. */
export function patchLayout(x: Node, sliding: Sliding, filler = 0): [Node, Layout] {
  const [batch, , , channels] = x.shape;
  const [down, across] = sliding;
  const [top, left] = sliding.map(({ before }) => Math.max(before, 0));
  const lengths = sliding.map(
    (slide) => Math.max(slide.before, 0) + Math.max(slide.size, extentOf(slide) - slide.before),
  );
  const padded = pad(x, [0, top, left, 0], [batch, ...lengths, channels], constant(filler, x.dtype));
  const [image, row, pixel] = stridesOf(padded.shape);
  const layout = {
    shape: [batch, down.count, across.count, down.taps, across.taps, channels],
    strides: [
      image,
      row * down.stride,
      pixel * across.stride,
      row * down.dilation,
      pixel * across.dilation,
      1,
    ],
    offset: (top - down.before) * row + (left - across.before) * pixel,
  };
  return [padded, layout];
}

/** Whether that layout has few enough elements for a view. */
export const hasPatchView = (x: Node, sliding: Sliding): boolean =>
  sizeOf(resultShape(x, sliding)) * areaOf(sliding) <= MAX_SIZE;

/** That layout as a view. */
export const patchesOf = (x: Node, sliding: Sliding, filler?: number): Node =>
  view(...patchLayout(x, sliding, filler));
