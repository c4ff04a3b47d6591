/**
 * A synchronous read in browsers. WebGPU has none, but a 2D canvas can wait for a WebGPU canvas that is drawn on it. It
 * is slow, under some drivers it gives zeros, and some browsers add noise, so every pixel carries a checksum.
 */

import pixelsFile from '../../../../shaders/engine/pixels.wgsl?raw';
import type { TypedArray } from '../../basics/dtype.js';
import { dtypes } from '../../basics/dtype.js';
import { invalid } from '../../basics/errors.js';
import { Storage } from '../../graph/storage.js';
import type { GpuBatch } from './batch.js';
import { shaderCommand } from './commands.js';
import type { DeviceState } from './device-state.js';
import { bufferOf } from './device-state.js';
import type { Encoder } from './encoder.js';
import { IMAGE_USAGE } from './flags.js';
import type { WholeShader } from './launch.js';
import { submitNow } from './shared-device.js';

/** A row of pixels must be a multiple of 256 bytes. */
const WIDTH = 1024;
const MAX_HEIGHT = 1024;

const toPixels: WholeShader = {
  name: 'dataSync',
  wgsl: pixelsFile,
  entryPoint: 'main',
  bindings: [
    { group: 0, binding: 0, access: 'uniform' },
    { group: 0, binding: 1, access: 'read-only-storage' },
    { group: 0, binding: 2, access: 'storage' },
  ],
};

/** The blue and alpha bytes that the shader gives a pixel with `pair` in its red and green. */
function checksum(pair: number): number {
  let rest = pair ^ 0xa500;
  for (let bit = 0; bit < 16; bit++) rest = (rest << 1) ^ (rest >= 0x8000 ? 0x10700 : 0);
  return (rest >> 8) | 0xff00;
}

/** `height` rows of the pixels of `storage` from `first` on, as they come out of a canvas. */
function draw(
  state: DeviceState,
  begin: () => GpuBatch,
  storage: Storage,
  first: number,
  height: number,
): Uint16Array | undefined {
  const canvas = new OffscreenCanvas(WIDTH, height);
  const context = canvas.getContext('webgpu');
  const reader = new OffscreenCanvas(WIDTH, height).getContext('2d', { willReadFrequently: true });
  if (!context || !reader) return undefined;
  context.configure({ device: state.device, format: 'rgba8unorm', usage: IMAGE_USAGE, alphaMode: 'opaque' });
  const pixels = new Storage('uint32', WIDTH * height);
  state.attach(pixels);
  const source = bufferOf(pixels);
  const call = { shader: toPixels, resources: [Uint32Array.of(first), 0, 1], workgroups: [pixels.size / 64] };
  const batch = begin();
  batch.add(shaderCommand(state, call, [storage], [pixels]));
  const encode = (encoder: Encoder): void => {
    // A user's shader that does not compile must void this submit too, or its zeros would pass the checksum.
    const pass = encoder.commands().beginComputePass();
    for (const { pipeline } of state.unproven) if (pipeline) pass.setPipeline(pipeline.now);
    pass.end();
    const rows = { buffer: encoder.buffer(source), bytesPerRow: 4 * WIDTH };
    encoder.commands().copyBufferToTexture(rows, { texture: context.getCurrentTexture() }, [WIDTH, height]);
  };
  try {
    submitNow(state, batch, { inputs: [], outputs: [], encode });
    reader.drawImage(canvas, 0, 0);
    return new Uint16Array(reader.getImageData(0, 0, WIDTH, height).data.buffer);
  } finally {
    pixels.free();
    context.unconfigure();
  }
}

/** The values of `storage`, or nothing if there is no canvas, or work under way may yet turn out to have had a fault. */
export function readThroughCanvas(
  state: DeviceState,
  begin: () => GpuBatch,
  storage: Storage,
): TypedArray | undefined {
  if (state.unchecked > 0) return undefined;
  const pairs = new Uint16Array(Math.ceil(storage.bytes / 2));
  for (let done = 0; done < pairs.length; done += WIDTH * MAX_HEIGHT) {
    const drawn = draw(
      state,
      begin,
      storage,
      done,
      Math.min(Math.ceil((pairs.length - done) / WIDTH), MAX_HEIGHT),
    );
    if (!drawn) return undefined;
    for (let i = 0; i < drawn.length; i += 2) {
      if (drawn[i + 1] !== checksum(drawn[i])) {
        if (state.unproven.size) return undefined;
        throw invalid(
          'the values are on the GPU, and this browser changes what is read from a canvas. Use await x.data() or await x.array().',
        );
      }
      if (done + i / 2 < pairs.length) pairs[done + i / 2] = drawn[i];
    }
  }
  return new dtypes[storage.dtype].array(pairs.buffer, 0, storage.size * dtypes[storage.dtype].lanes);
}
