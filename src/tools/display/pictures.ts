/** Tensors as pictures. Each is thinned out on the device, so that little is downloaded. */

import { isFloat, isIntegral } from '../../engine/basics/dtype.js';
import { stridesOf } from '../../engine/basics/layout.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { constant } from '../../primitives/constant/index.js';
import { map } from '../../primitives/map/index.js';
import { scatter } from '../../primitives/scatter/index.js';
import { view } from '../../primitives/view/index.js';
import { finiteRange, heatColour } from './heat.js';
import { sizesIn } from './numbers.js';
import { pngUrl } from './png.js';
import type { Reading } from './reading.js';
import { caption } from './tables.js';

/** The most pixels along a side: of an image, of a heat map or an image in a batch, and of a sparsity plot. */
const [IMAGE_SIDE, MAP_SIDE, PLOT_SIDE] = [512, 256, 128];
const MAX_IMAGES = 8;

/** Pieces of HTML, some of which are still being compressed. */
export type Pieces = (string | Promise<string>)[];

const brief = (value: number): number => Number(value.toPrecision(4));

async function picture(
  alt: string,
  [height, width]: readonly number[],
  side: number,
  colourAt: (i: number) => number[],
  leastSide = 16,
): Promise<string> {
  const zoom = Math.max(1, Math.floor(side / Math.max(height, width)));
  const size = `width="${Math.max(width * zoom, leastSide)}" height="${Math.max(height * zoom, leastSide)}"`;
  return `<img alt="${alt}" ${size} style="image-rendering:pixelated;border:1px solid #8888;margin-right:4px" src="${await pngUrl(height, width, colourAt)}">`;
}

/** Every so many entries of each axis, as `steps` says, up to `most` along the first. */
function sampled({ shape }: Node, steps: number[], most = Infinity) {
  return {
    shape: shape.map((length, axis) => Math.min(Math.ceil(length / steps[axis]), axis ? Infinity : most)),
    strides: stridesOf(shape).map((stride, axis) => stride * steps[axis]),
    offset: 0,
  };
}

const samplingNote = (rows: number, columns: number): string =>
  rows * columns > 1 ? `; one value of each ${rows} × ${columns} block` : '';

/** A matrix in heat colours. */
export function* heatMap(node: Node): Reading<Pieces> {
  const steps = node.shape.map((length) => Math.ceil(length / MAP_SIDE));
  const layout = sampled(node, steps);
  const values = sizesIn((yield [view(node, layout)])[0], node.dtype);
  const range = finiteRange(values);
  const legend = [
    ...(range[0] <= range[1] ? [`${range.map(brief).join(' to ')}: orange is positive, blue negative`] : []),
    ...(values.every(Number.isFinite) ? [] : ['magenta is NaN or infinite']),
  ];
  return [
    picture('heat map', layout.shape, 320, (i) => heatColour(values[i], range), 120),
    caption(legend.join('; ') + samplingNote(steps[0], steps[1])),
  ];
}

/** Images of shape `[height, width]`, `[height, width, channels]` or `[count, height, width, channels]`. */
export function* images(node: Node): Reading<Pieces> {
  const isBatch = node.shape.length === 4;
  const [count, height, width, channels = 1] = isBatch ? node.shape : [1, ...node.shape];
  const step = Math.ceil(Math.max(height, width) / (isBatch ? MAP_SIDE : IMAGE_SIDE));
  const layout = sampled(
    node,
    isBatch ? [1, step, step, 1] : [step, step, 1],
    isBatch ? MAX_IMAGES : Infinity,
  );
  const values = sizesIn((yield [view(node, layout)])[0], node.dtype);
  const size = layout.shape.slice(+isBatch, +isBatch + 2);
  const [low, high] = finiteRange(values);
  const usualWhite = node.dtype === 'bool' || (isFloat(node.dtype) && high <= 1.001) ? 1 : 255;
  // Floats a little above 1 would be black on the scale of bytes.
  const isUsual = low >= 0 && high <= 255 && (isIntegral(node.dtype) || high <= 1.001 || high > 32);
  const [black, white] = isUsual || low >= high ? [0, usualWhite] : [low, high];
  const pieces: Pieces = Array.from({ length: Math.min(count, MAX_IMAGES) }, (_, image) =>
    picture('image', size, isBatch ? 128 : 256, (i) => {
      const start = (image * sizeOf(size) + i) * channels;
      const pixel = [0, 1, 2, 3].map((channel) => values[start + (channels > 1 ? channel % channels : 0)]);
      if (!pixel.every(Number.isFinite)) return heatColour(Number.NaN, []);
      return pixel.map((value, channel) =>
        channel > 2 && channels < 4 ? 255 : (255 * (value - black)) / (white - black),
      );
    }),
  );
  const rest = count > MAX_IMAGES ? `; the first ${MAX_IMAGES} images` : '';
  return [
    ...pieces,
    caption(`${brief(black)} is black, ${brief(white)} white${samplingNote(step, step)}${rest}`),
  ];
}

/** Where the stored entries are, by their first and last coordinate. Each counts towards the pixel that it falls in. */
export function* sparsityPlot({ indices: { node }, denseShape, nnz }: SparseTensor): Reading<Pieces> {
  const rank = denseShape.length;
  const lengths = [rank > 1 ? denseShape[0] : 1, denseShape[rank - 1]];
  const steps = lengths.map((length) => Math.ceil(length / PLOT_SIDE));
  const size = lengths.map((length, axis) => Math.ceil(length / steps[axis]));
  const int = (value: number, ...shape: number[]): Node => constant(value, 'int32', shape);
  const [row, column] = [0, rank - 1].map((offset, axis) =>
    map('floorDiv', view(node, { shape: [nnz], strides: [rank], offset }), int(steps[axis])),
  );
  const pixels = rank > 1 ? map('add', map('mul', row, int(size[1])), column) : column;
  const [counts] = yield [scatter('add', int(0, sizeOf(size)), pixels, int(1, nnz))];
  const [, most] = finiteRange(counts);
  const blocks = sizeOf(steps) > 1 ? `; a pixel is a ${steps.join(' × ')} block` : '';
  return [
    picture('sparsity plot', size, 256, (i) => [40, 130, 255, counts[i] && 110 + (145 * counts[i]) / most]),
    caption(
      `${brief((100 * nnz) / sizeOf(denseShape))}% stored${blocks}${rank > 2 ? '; first and last axis' : ''}`,
    ),
  ];
}
