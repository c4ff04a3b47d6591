import { usages } from './flags.js';
import { addPressure } from './pressure.js';

/** Idle buffers beyond these are destroyed, oldest first. */
const MAX_POOLED_BYTES = 2 ** 28;
const MAX_POOLED_BUFFERS = 1024;

/** What a buffer is for. */
export type Role = keyof typeof usages;

/** A multiple of 16, so that every quad is in bounds, and at most an eighth over, so that sizes recur. */
function bucketOf(bytes: number): number {
  const grain = bytes > MAX_POOLED_BYTES ? 16 : Math.max(16, 2 ** (Math.ceil(Math.log2(bytes)) - 4));
  return Math.max(Math.ceil(bytes / grain), 1) * grain;
}

/** Keeps freed buffers for reuse, since a new one must be allocated and zeroed. */
export class BufferPool {
  /** The bytes of the idle buffers. */
  bytes = 0;
  private readonly shelves = new Map<number, GPUBuffer[]>();
  private readonly oldestFirst = new Map<GPUBuffer, GPUBuffer[]>();
  private readonly broken = new WeakSet<GPUBuffer>();
  private closed = false;

  constructor(
    private readonly device: GPUDevice,
    private readonly maxBytes: number,
  ) {}

  /** A buffer of at least `bytes`, with whatever it held before. A new one is added to `created`. */
  take(role: Role, bytes: number, created: GPUBuffer[]): GPUBuffer {
    const size = Math.min(bucketOf(bytes), Math.max(this.maxBytes, Math.ceil(bytes / 16) * 16));
    const idle = this.shelf(usages[role], size).pop();
    if (idle) {
      this.unlist(idle);
      return idle;
    }
    const buffer = this.device.createBuffer({ size, usage: usages[role] });
    created.push(buffer);
    if (role === 'storage') addPressure(size);
    return buffer;
  }

  /** Takes a buffer back. Commands already encoded may still use it, as later ones run after them. */
  give(buffer: GPUBuffer): void {
    if (this.closed || this.broken.has(buffer)) return;
    const shelf = this.shelf(buffer.usage, buffer.size);
    shelf.push(buffer);
    this.oldestFirst.set(buffer, shelf);
    this.bytes += buffer.size;
  }

  /** Destroys idle buffers down to the caps. Not while commands that use them wait to be submitted. */
  trim(maxBytes = MAX_POOLED_BYTES): void {
    for (const [buffer, shelf] of this.oldestFirst) {
      if (this.bytes <= maxBytes && this.oldestFirst.size <= MAX_POOLED_BUFFERS) break;
      shelf.shift();
      this.unlist(buffer);
      buffer.destroy();
    }
  }

  /** After a failed batch: its new buffers may be invalid, and memory may be short. */
  distrust(buffers: readonly GPUBuffer[]): void {
    for (const buffer of buffers) this.broken.add(buffer);
    this.trim(0);
  }

  /** Destroys the idle buffers and keeps no more. */
  close(): void {
    this.trim(0);
    this.closed = true;
  }

  private shelf(usage: number, size: number): GPUBuffer[] {
    const key = size * 1024 + usage;
    const shelf = this.shelves.get(key) ?? [];
    this.shelves.set(key, shelf);
    return shelf;
  }

  private unlist(buffer: GPUBuffer): void {
    this.oldestFirst.delete(buffer);
    this.bytes -= buffer.size;
  }
}
