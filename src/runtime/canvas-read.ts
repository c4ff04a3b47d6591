/**
 * A synchronous read in browsers. WebGPU has none, but a 2D canvas can wait for a WebGPU canvas that is drawn on it. It
 * is slow, and under some drivers it gives zeros, so every pixel carries a mark that is checked.
 */
import type { WebGpuBackend } from '../backend/webgpu/backend.js';
import { IMAGE_USAGE } from '../backend/webgpu/flags.js';
import { allocate, bytesOf, dtypes, type TypedArray } from '../core/dtype.js';
import * as graph from '../graph/build.js';
import { type Node, release, retain } from '../graph/node.js';
import type { Storage } from '../graph/storage.js';
import { currentGpu } from './backends.js';
import { start, throwIfSpoiled } from './execute.js';
import { submit } from './hand-over.js';

/** A row of pixels must be a multiple of 256 bytes. */
const WIDTH = 1024;
const MAX_HEIGHT = 1024;
/** The blue and alpha bytes. A canvas keeps colours exact only where it is opaque, so red and green carry the data. */
const MARK = 0xffa5;

/** Whole rows of pixels for `source`: one pixel for a byte, two for a word. */
function asPixels(source: Node): Node {
  const word = (value: number): Node => graph.constant(value, 'uint32');
  const shape = [source.size, Math.ceil(bytesOf(source.dtype) / 2)];
  const shifts = graph.map('mul', graph.cast(graph.coordinates(shape, 1), 'uint32'), word(16));
  const halves = graph.map(
    'bitwiseAnd',
    graph.map('rightShift', graph.alongAxis(graph.toBits(source), shape, 0), shifts),
    word(0xffff),
  );
  const pixels = graph.reshape(graph.map('add', halves, word(MARK * 2 ** 16)), [halves.size]);
  return graph.buffered(
    graph.concat([pixels, graph.constant(0, 'uint32', [WIDTH - (pixels.size % WIDTH)])], 0),
  );
}

/** `height` rows of `pixels` from `row` on, as they come out of a canvas. */
function throughCanvas(
  gpu: WebGpuBackend,
  pixels: Storage,
  row: number,
  height: number,
): Uint16Array | undefined {
  const canvas = new OffscreenCanvas(WIDTH, height);
  const context = canvas.getContext('webgpu');
  const reader = new OffscreenCanvas(WIDTH, height).getContext('2d', { willReadFrequently: true });
  if (!context || !reader) return undefined;
  context.configure({ device: gpu.device, format: 'rgba8unorm', usage: IMAGE_USAGE, alphaMode: 'opaque' });
  const rows = { bytesPerRow: 4 * WIDTH, offset: 4 * WIDTH * row };
  submit(gpu, pixels, false, (encoder, buffer) =>
    encoder.copyBufferToTexture({ buffer, ...rows }, { texture: context.getCurrentTexture() }, [
      WIDTH,
      height,
    ]),
  ).catch(() => {});
  reader.drawImage(canvas, 0, 0);
  const { data } = reader.getImageData(0, 0, WIDTH, height);
  context.unconfigure();
  return new Uint16Array(data.buffer);
}

/** The values of `node`, or nothing if there is no canvas, it fails, or an index on the device has yet to be checked. */
export function readThroughCanvas(node: Node): TypedArray | undefined {
  const gpu = currentGpu();
  // Deno has a canvas, but not one to draw on.
  if (!gpu || typeof OffscreenCanvasRenderingContext2D === 'undefined') return undefined;
  const source = graph.underlying(node);
  const pixels = retain(asPixels(source));
  try {
    start(gpu, [source, pixels]).catch(() => {});
    [source, pixels].forEach(throwIfSpoiled);
    if (gpu.isUnchecked) return undefined;
    const halves =
      source.bytes > source.size ? new Uint16Array(2 * source.size) : allocate('uint8', source.size);
    for (let done = 0; done < halves.length; ) {
      const drawn = throughCanvas(
        gpu,
        pixels.storage as Storage,
        done / WIDTH,
        Math.min((pixels.size - done) / WIDTH, MAX_HEIGHT),
      );
      if (!drawn) return undefined;
      for (let i = 0; i < drawn.length && done < halves.length; i += 2) {
        if (drawn[i + 1] !== MARK) return undefined;
        halves[done++] = drawn[i];
      }
    }
    return new dtypes[node.dtype].array(halves.buffer as ArrayBuffer);
  } finally {
    release(pixels);
  }
}
