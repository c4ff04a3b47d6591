/** From pictures to tensors. */

import { integer } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import type { Node } from '../../engine/graph/node.js';
import { importPicture } from '../../engine/runtime/hand-over.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { hostNode } from '../operands.js';

/** RGBA bytes on the host, row by row, as in `ImageData`. */
export interface PixelData {
  data: Uint8Array | Uint8ClampedArray;
  width: number;
  height: number;
}

/** An `ImageBitmap`, a canvas, an image or video element, a `VideoFrame`, or bytes on the host. */
export type PixelSource =
  | PixelData
  | { readonly width: number; readonly height: number }
  | { readonly displayWidth: number; readonly displayHeight: number };

function sizeOfPicture(source: object): [width: number, height: number] {
  const sizes = source as Record<string, number | undefined>;
  const width = sizes.videoWidth ?? sizes.naturalWidth ?? sizes.displayWidth ?? sizes.width;
  const height = sizes.videoHeight ?? sizes.naturalHeight ?? sizes.displayHeight ?? sizes.height;
  if (!Number.isInteger(width) || !Number.isInteger(height)) {
    const hint = source instanceof Promise ? ' Did you forget to await it?' : '';
    throw wrongType(
      `expected an ImageBitmap, ImageData, a canvas, an image, a video or a VideoFrame, got ${show(source)}.${hint}`,
    );
  }
  if (!width || !height)
    throw invalid(
      `the picture is ${width} × ${height}. Wait until it has loaded, and do not close it first.`,
    );
  return [width, height];
}

function throughCanvas(source: CanvasImageSource, width: number, height: number): PixelData {
  if (typeof OffscreenCanvas === 'undefined')
    throw wrongType('outside a browser the picture must be {data, width, height}, with RGBA bytes.');
  const context = new OffscreenCanvas(width, height).getContext('2d', {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
  context.drawImage(source, 0, 0, width, height);
  return context.getImageData(0, 0, width, height);
}

function fromBytes({ data, width, height }: PixelData): Node {
  if (data?.length !== 4 * width * height)
    throw invalid(
      `a picture of ${width} × ${height} needs ${4 * width * height} RGBA bytes, got ${data?.length}.`,
    );
  return hostNode(flattenValues(data), 'uint8', [height, 4 * width]);
}

/**
 * The picture as `[height, width, numChannels]`, from the first of red, green, blue and alpha. It is int32 as in
 * TensorFlow.js, but until it is evaluated it is a view of the bytes. Once `ready` has started WebGPU, they stay on the GPU.
 */
export const fromPixels = op('browser.fromPixels', (pixels: PixelSource, numChannels: number = 3): Tensor => {
  if (integer('numChannels', numChannels, 1) > 4)
    throw outOfRange(`numChannels must be at most 4, got ${numChannels}.`);
  const [width, height] = sizeOfPicture(Object(pixels));
  const rows =
    'data' in pixels
      ? fromBytes(pixels)
      : (importPicture(pixels, width, height) ??
        fromBytes(throughCanvas(pixels as CanvasImageSource, width, height)));
  return new Tensor(
    graph.cast(
      graph.view(rows, { shape: [height, width, numChannels], strides: [rows.shape[1], 4, 1], offset: 0 }),
      'int32',
    ),
  );
});
