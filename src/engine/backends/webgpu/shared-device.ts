/** Copies between tensors and the buffers and pictures of other code on the same device. */

import { bytesOf } from '../../basics/dtype.js';
import { Storage } from '../../graph/storage.js';
import type { BufferType } from '../../plan/kernel.js';
import type { SharedDevice } from '../backend.js';
import type { GpuBatch } from './batch.js';
import type { DeviceState } from './device-state.js';
import { bufferOf } from './device-state.js';
import type { Encoder } from './encoder.js';
import { IMAGE_USAGE, usages, wholeWords } from './flags.js';
import type { Command } from './submission.js';

/** Submits commands of our own at once, since whatever they refer to may change after the call. */
export function submitNow(state: DeviceState, batch: GpuBatch, command: Command): Promise<unknown> {
  batch.add(command);
  const done = batch.finish([]);
  state.flush();
  done.catch(() => {});
  if (command.error) throw command.error;
  return done;
}

/** The ways in and out for a device whose batches `begin` starts. */
export function sharedDevice(state: DeviceState, begin: () => GpuBatch): SharedDevice {
  const { device } = state;

  function filled(
    { dtype, size }: BufferType,
    fill: (commands: GPUCommandEncoder, buffer: GPUBuffer) => void,
  ): Storage {
    const storage = new Storage(dtype, size);
    state.attach(storage);
    const target = bufferOf(storage);
    try {
      const encode = (encoder: Encoder): void => fill(encoder.commands(), encoder.buffer(target));
      submitNow(state, begin(), { inputs: [], outputs: [storage], encode });
      return storage;
    } catch (error) {
      storage.free();
      throw error;
    }
  }

  return {
    device,

    importBuffer: (buffer, type) =>
      filled(type, (commands, own) =>
        commands.copyBufferToBuffer(buffer, 0, own, 0, wholeWords(bytesOf(type.dtype, type.size))),
      ),

    async exportBuffer(storage, usage) {
      // A multiple of 16, as inference runtimes ask.
      const descriptor = {
        size: Math.max(Math.ceil(storage.bytes / 16), 1) * 16,
        usage: usages.storage | usage,
      };
      if (storage.error) throw storage.error;
      if (storage.size === 0) return device.createBuffer(descriptor);
      const source = bufferOf(storage);
      let buffer: GPUBuffer | undefined;
      const command: Command = {
        inputs: [storage],
        outputs: [],
        encode(encoder) {
          buffer = device.createBuffer(descriptor);
          encoder
            .commands()
            .copyBufferToBuffer(encoder.buffer(source), 0, buffer, 0, wholeWords(storage.bytes));
        },
      };
      const batch = begin();
      batch.add(command);
      const failure = await batch.finish([]).then(
        () => command.error ?? storage.error,
        (error) => error,
      );
      if (!failure) return buffer as GPUBuffer;
      buffer?.destroy();
      throw failure;
    },

    importPicture(picture, width, height) {
      const canCopy = 'copyExternalImageToTexture' in device.queue && typeof OffscreenCanvas !== 'undefined';
      if (!canCopy || Math.max(width, height) > device.limits.maxTextureDimension2D) return undefined;
      const bytesPerRow = Math.ceil(width / 64) * 256;
      if (bytesPerRow * height > state.maxBytes) return undefined;
      let texture: GPUTexture | undefined;
      try {
        return filled({ dtype: 'uint8', size: bytesPerRow * height }, (commands, buffer) => {
          const source = picture as GPUCopyExternalImageSource;
          texture = device.createTexture({ size: [width, height], format: 'rgba8unorm', usage: IMAGE_USAGE });
          device.queue.copyExternalImageToTexture({ source }, { texture }, [width, height]);
          commands.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]);
        });
      } catch (error) {
        // Firefox takes no video here, but can draw one on a canvas.
        if (error instanceof TypeError) return undefined;
        throw error;
      } finally {
        texture?.destroy();
      }
    },
  };
}
