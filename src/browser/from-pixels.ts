/** From pictures to tensors. */
import type { WebGpuBackend } from '../backend/webgpu/backend.js';
import { IMAGE_USAGE } from '../backend/webgpu/flags.js';
import { integer } from '../core/arguments.js';
import { invalid, outOfRange, show, wrongType } from '../core/errors.js';
import { flattenValues } from '../core/host-values.js';
import * as graph from '../graph/build.js';
import type { Node } from '../graph/node.js';
import { currentGpu } from '../runtime/backends.js';
import { fromCommands } from '../runtime/hand-over.js';
import { op } from '../tensor/op.js';
import { hostNode } from '../tensor/operands.js';
import { Tensor } from '../tensor/tensor.js';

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

type Drawable = GPUCopyExternalImageSource & CanvasImageSource;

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

/** RGBA bytes by way of a texture, so that they never visit the host. Each row is padded to a multiple of 256 bytes. */
function throughTexture(gpu: WebGpuBackend, source: Drawable, width: number, height: number): Node {
  const { device } = gpu;
  const bytesPerRow = Math.ceil(width / 64) * 256;
  let texture: GPUTexture | undefined;
  try {
    return fromCommands(gpu, [height, bytesPerRow], 'uint8', (encoder, buffer) => {
      texture = device.createTexture({ size: [width, height], format: 'rgba8unorm', usage: IMAGE_USAGE });
      device.queue.copyExternalImageToTexture({ source }, { texture }, [width, height]);
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]);
    });
  } finally {
    texture?.destroy();
  }
}

function throughCanvas(source: Drawable, width: number, height: number): PixelData {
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
  const gpu = currentGpu();
  const fitsTexture =
    gpu &&
    'copyExternalImageToTexture' in gpu.device.queue &&
    typeof OffscreenCanvas !== 'undefined' &&
    Math.max(width, height) <= gpu.device.limits.maxTextureDimension2D;
  const rows =
    !('data' in pixels) && fitsTexture
      ? throughTexture(gpu, pixels as Drawable, width, height)
      : fromBytes('data' in pixels ? pixels : throughCanvas(pixels as Drawable, width, height));
  return new Tensor(
    graph.cast(
      graph.view(rows, { shape: [height, width, numChannels], strides: [rows.shape[1], 4, 1], offset: 0 }),
      'int32',
    ),
  );
});
