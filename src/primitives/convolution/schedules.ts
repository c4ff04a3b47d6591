/** Which kernels fold the windows of an image, for each shape and backend. */

import { pickAxes } from '../../engine/basics/layout.js';
import { replaced } from '../../engine/basics/lists.js';
import type { Shape } from '../../engine/basics/shape.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { WARP } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import type { Limits } from '../../engine/plan/kernel.js';
import { neutralValue } from '../folds.js';
import { apply, permuted, stretch } from '../formulas.js';
import { broadcast, concat, matMul, reduce, reshape, view } from '../index.js';
import { foldDirectly } from './direct.js';
import { patchProduct } from './product.js';
import type { Sliding, Windows } from './sliding.js';
import {
  areaOf,
  areDisjoint,
  halvesOf,
  hasPatchView,
  overhangs,
  patchesOf,
  patchLayout,
  resultShape,
} from './sliding.js';
import { FEWEST_TILED_CHANNELS, LONGEST_WINDOW_RUN } from './tuning.js';

const asMatrix = (x: Node): Node => reshape(x, [sizeOf(x.shape.slice(0, -1)), ...x.shape.slice(-1)]);

const isPointwise = (sliding: Sliding): boolean =>
  sliding.every((slide) => slide.taps === 1 && slide.count === slide.size && !overhangs(slide));

/** For the dtypes that have no kernel: one term for each tap, from a view of the pixels that it meets. */
export function foldTapByTap({ fold, sliding }: Windows, x: Node, filter?: Node): Node {
  const [padded, patches] = patchLayout(x, sliding, neutralValue(fold, x.dtype));
  const { taps } = sliding[1];
  const termAt = (i: number, j: number): Node => {
    const offset = patches.offset + i * patches.strides[3] + j * patches.strides[4];
    const pixels = view(padded, { ...pickAxes(patches, [0, 1, 2, 5]), offset });
    if (!filter) return pixels;
    const weights = stretch(stretch(filter, 0, i), 1, j);
    return fold === 'dense'
      ? reshape(matMul(asMatrix(pixels), asMatrix(weights)), resultShape(x, sliding, filter.shape[3]))
      : apply('mul', pixels, broadcast(weights, pixels.shape));
  };
  let total = termAt(0, 0);
  for (let tap = 1; tap < areaOf(sliding); tap++)
    total = apply(filter ? 'add' : 'maximum', total, termAt(Math.floor(tap / taps), tap % taps));
  return total;
}

/** For a few large windows, or one for each image, whose taps a reduction shares among threads. */
function foldByReducing({ fold, sliding }: Windows, x: Node, filter?: Node): Node {
  const patches = patchesOf(x, sliding, neutralValue(fold, x.dtype));
  const terms = filter
    ? apply('mul', patches, broadcast(reshape(filter, patches.shape.slice(3)), patches.shape))
    : patches;
  return reshape(reduce(filter ? 'sum' : 'max', terms, [3, 4]), resultShape(x, sliding));
}

/** The fold of each window of `x`. */
export function foldWindows(windows: Windows, limits: Limits, x: Node, filter?: Node): Node {
  if (x.dtype !== 'float32') return foldTapByTap(windows, x, filter);
  const { fold, sliding } = windows;
  const { isSerial, coalesces } = limits;
  const shape = resultShape(x, sliding, filter?.shape[3]);
  const inputs = filter ? [x, filter] : [x];
  const area = areaOf(sliding);
  if (fold !== 'dense') {
    const areFew = area > sizeOf(shape) || shape[1] * shape[2] === 1;
    if (areFew && hasPatchView(x, sliding)) return foldByReducing(windows, x, filter);
    if (area > LONGEST_WINDOW_RUN && !isSerial) {
      const [axis, halves] = halvesOf(sliding);
      const parts = halves.map(([first, half]) =>
        foldWindows(
          { fold, sliding: half },
          limits,
          x,
          filter && stretch(filter, axis, first, half[axis].taps),
        ),
      );
      return apply(filter ? 'add' : 'maximum', ...parts);
    }
  } else if (!isSerial) {
    if (isPointwise(sliding)) return reshape(matMul(asMatrix(x), asMatrix(inputs[1])), shape);
    const fillsTiles = coalesces && Math.max(x.shape[3], shape[3]) >= FEWEST_TILED_CHANNELS;
    if (fillsTiles || area * x.shape[3] > LONGEST_WINDOW_RUN)
      return patchProduct({ ...windows, transposes: false }, shape, inputs);
  }
  // Threads share loads between rows, so a single row is stood on end, unless that would scatter the loads of a GPU.
  const isRow = x.shape[1] * shape[1] * sliding[0].taps === 1 && shape[2] > 1;
  if (isRow && !isSerial && (!coalesces || shape[3] >= WARP)) {
    const [column, weights] = [permuted(x, 0, 2, 1, 3), filter && permuted(filter, 1, 0, 2, 3)];
    return reshape(foldWindows({ fold, sliding: [sliding[1], sliding[0]] }, limits, column, weights), shape);
  }
  const loadsOnce = fold === 'dense' ? !!isSerial : areDisjoint(sliding);
  return foldDirectly({ ...windows, loadsOnce }, shape, inputs);
}

/** For each weight of a filter of `shape`, the sum over all windows of the pixel that it meets times the window's entry in `g`. */
export function sumOverWindows(windows: Windows, limits: Limits, shape: Shape, x: Node, g: Node): Node {
  const { fold, sliding } = windows;
  if (fold === 'depthwise') {
    if (!hasPatchView(x, sliding)) {
      const [axis, halves] = halvesOf(sliding);
      const parts = halves.map(([, half]) =>
        sumOverWindows({ fold, sliding: half }, limits, replaced(shape, axis, half[axis].taps), x, g),
      );
      return concat(parts, axis);
    }
    const patches = patchesOf(x, sliding);
    const factors = broadcast(reshape(g, replaced(g.shape, 3, 1, 1, g.shape[3])), patches.shape);
    return reshape(reduce('sum', apply('mul', patches, factors), [0, 1, 2]), shape);
  }
  if (isPointwise(sliding)) return reshape(matMul(permuted(asMatrix(x), 1, 0), asMatrix(g)), shape);
  if (!limits.isSerial) return patchProduct({ ...windows, transposes: true }, shape, [x, g]);
  // It is a convolution too, in which the channels and the batch change places, and so do the taps and the windows.
  const swapped = sliding.map((slide) => {
    const { count, taps, stride, dilation } = slide;
    return { ...slide, count: taps, taps: count, stride: dilation, dilation: stride };
  });
  const sums = foldWindows(
    { fold, sliding: swapped },
    limits,
    permuted(x, 3, 1, 2, 0),
    permuted(g, 1, 2, 0, 3),
  );
  return permuted(sums, 1, 2, 0, 3);
}
