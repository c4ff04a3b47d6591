import type { DeviceCopy, Storage } from '../../graph/storage.js';
import type { PooledBuffer } from './buffer-pool.js';
import { BufferPool } from './buffer-pool.js';
import { PipelineCache } from './pipelines.js';
import type { Command, Submission } from './submission.js';
import { UploadArrays } from './upload-arrays.js';

/** A storage's values in a WebGPU buffer. */
interface BufferCopy extends DeviceCopy {
  readonly pooled: PooledBuffer;
}

/** The buffer of a storage that is on the device. */
export const bufferOf = (storage: Storage): PooledBuffer => (storage.device as BufferCopy).pooled;

/** What the batches on one device share. */
export class DeviceState {
  readonly pool: BufferPool;
  readonly pipelines: PipelineCache;
  readonly uploadArrays = new UploadArrays();
  /** The storages that have a buffer here. */
  readonly residents = new Set<Storage>();
  /** The largest buffer that a kernel can bind. */
  readonly maxBytes: number;
  /** Settles after the latest batch has, so that errors pass from inputs to outputs in order. */
  latest: Promise<unknown> = Promise.resolve();
  /** The errors of submits that the device refused. */
  readonly failures = new WeakSet<Error>();
  /** The batches under way that have bad-index flags to come back, or a shader that does not compile. */
  unchecked = 0;
  /** The commands under way whose shaders are not ours, and have never run. */
  readonly unproven = new Set<Command>();
  /** Whether a batch is being recorded. */
  recording = false;
  /** Why the device is gone, once it is. */
  lost: Error | undefined;
  /** Submissions that wait for their shaders, or for those before them. */
  private readonly waiting: Submission[] = [];

  constructor(readonly device: GPUDevice) {
    const { maxStorageBufferBindingSize, maxBufferSize } = device.limits;
    this.maxBytes = Math.floor(Math.min(maxStorageBufferBindingSize, maxBufferSize) / 16) * 16;
    this.pool = new BufferPool(device, this.maxBytes);
    this.pipelines = new PipelineCache(device, () => this.advance());
  }

  /** Gives `storage` a buffer. */
  attach(storage: Storage): void {
    const pooled = this.pool.take('storage', storage.bytes);
    const free = (): void => {
      this.residents.delete(storage);
      this.recycle(pooled);
    };
    storage.device = { pooled, free } as BufferCopy;
    this.residents.add(storage);
  }

  /** Returns a buffer to the pool. */
  recycle(buffer: PooledBuffer): void {
    this.pool.give(buffer);
    this.trim();
  }

  /** Submits `submissions` in their turn, as soon as their shaders are compiled. */
  enqueue(submissions: readonly Submission[]): void {
    this.waiting.push(...submissions);
    this.advance();
  }

  /** Submits all that waits, even if that means stalling for a compiler. */
  flush(): void {
    for (const submission of this.waiting.splice(0)) submission.submit();
    this.trim();
  }

  /** Marks every value that only the device had as lost. */
  abandon({ reason, message }: GPUDeviceLostInfo): void {
    this.lost = new Error(
      `the WebGPU device was lost (${message || reason}), and these values with it. ` +
        'Call await ready() for a new device, and make the tensor again.',
    );
    this.pool.close();
    for (const storage of this.residents) {
      if (!storage.host) storage.error ??= this.lost;
      storage.dropDeviceCopy();
    }
    this.flush();
  }

  private advance(): void {
    while (this.waiting[0]?.isReady) this.waiting.shift()?.submit();
    this.trim();
  }

  /** A command that has yet to be submitted may use an idle buffer. */
  private trim(): void {
    if (!this.recording && this.waiting.length === 0) this.pool.trim();
  }
}
