import type { DeviceCopy, Storage } from '../../graph/storage.js';
import { BufferPool } from './buffer-pool.js';
import { PipelineCache } from './pipelines.js';

/** A storage's values in a WebGPU buffer. */
export interface BufferCopy extends DeviceCopy {
  readonly buffer: GPUBuffer;
}

/** The buffer of a storage that is on the device. */
export const bufferOf = (storage: Storage): GPUBuffer => (storage.device as BufferCopy).buffer;

/** What the batches on one device share. */
export class DeviceState {
  readonly pool: BufferPool;
  readonly pipelines: PipelineCache;
  /** The storages that have a buffer here. */
  readonly residents = new Set<Storage>();
  /** The largest buffer that a kernel can bind. */
  readonly maxBytes: number;
  /** Settles after the latest batch has, so that errors pass from inputs to outputs in order. */
  latest: Promise<unknown> = Promise.resolve();
  /** The errors of batches that the device refused. */
  readonly failures = new WeakSet<Error>();
  /** The batches whose bad-index flags have yet to come back. */
  unchecked = 0;
  /** Whether a batch is being encoded. */
  encoding = false;
  /** Why the device is gone, once it is. */
  lost: Error | undefined;

  constructor(readonly device: GPUDevice) {
    const { maxStorageBufferBindingSize, maxBufferSize } = device.limits;
    this.maxBytes = Math.floor(Math.min(maxStorageBufferBindingSize, maxBufferSize) / 16) * 16;
    this.pool = new BufferPool(device, this.maxBytes);
    this.pipelines = new PipelineCache(device);
  }

  /** Makes `buffer` the device's copy of `storage`. */
  attach(storage: Storage, buffer: GPUBuffer): void {
    const free = (): void => {
      this.residents.delete(storage);
      this.recycle(buffer);
    };
    storage.device = { buffer, free } as BufferCopy;
    this.residents.add(storage);
  }

  /** Returns a buffer to the pool. */
  recycle(buffer: GPUBuffer): void {
    this.pool.give(buffer);
    if (!this.encoding) this.pool.trim();
  }
}
