import { MAX_POOLED_BUFFERS, MAX_POOLED_BYTES } from '../../basics/tuning.js';
import { addPressure } from '../pressure.js';
import { usages } from './flags.js';

/** What a buffer is for. */
type Role = keyof typeof usages;

/** A multiple of 16, so that every quad is in bounds, and at most an eighth over, so that sizes recur. */
function bucketOf(bytes: number): number {
  const grain = bytes > MAX_POOLED_BYTES ? 16 : Math.max(16, 2 ** (Math.ceil(Math.log2(bytes)) - 4));
  return Math.max(Math.ceil(bytes / grain), 1) * grain;
}

let nextId = 0;

/** A buffer that is made only when a command first needs it, and so inside that command's error scopes. */
export interface PooledBuffer {
  readonly id: number;
  readonly role: Role;
  readonly size: number;
  made?: GPUBuffer;
  /** Whether it was made by a submit that failed, and so may be invalid. */
  isSuspect?: boolean;
}

/** Keeps freed buffers for reuse, since a new one must be allocated and zeroed. */
export class BufferPool {
  /** The bytes of the idle buffers. */
  bytes = 0;
  private readonly shelves = new Map<number, PooledBuffer[]>();
  private readonly oldestFirst = new Map<PooledBuffer, PooledBuffer[]>();
  /** After a failure memory may be short, so the next trim keeps nothing. */
  private mustEmpty = false;
  private closed = false;

  constructor(
    private readonly device: GPUDevice,
    private readonly maxBytes: number,
  ) {}

  /** A buffer of at least `bytes`, with whatever it held before. */
  take(role: Role, bytes: number): PooledBuffer {
    const size = Math.min(bucketOf(bytes), Math.max(this.maxBytes, Math.ceil(bytes / 16) * 16));
    const idle = this.shelf(role, size).pop();
    if (!idle) return { id: nextId++, role, size };
    this.unlist(idle);
    return idle.isSuspect ? this.take(role, bytes) : idle;
  }

  /** Makes the device's buffer behind `pooled`. */
  make(pooled: PooledBuffer): GPUBuffer {
    const { role, size } = pooled;
    if (role === 'storage') addPressure(size);
    pooled.made = this.device.createBuffer({ size, usage: usages[role] });
    return pooled.made;
  }

  /** Takes a buffer back. Commands already recorded may still use it, as later ones run after them. */
  give(buffer: PooledBuffer): void {
    if (this.closed || buffer.isSuspect) return;
    const shelf = this.shelf(buffer.role, buffer.size);
    shelf.push(buffer);
    this.oldestFirst.set(buffer, shelf);
    this.bytes += buffer.size;
  }

  /** Destroys idle buffers down to the caps. Not while commands that use them wait to be submitted. */
  trim(maxBytes = this.mustEmpty ? 0 : MAX_POOLED_BYTES): void {
    this.mustEmpty = false;
    for (const [buffer, shelf] of this.oldestFirst) {
      if (this.bytes <= maxBytes && this.oldestFirst.size <= MAX_POOLED_BUFFERS) break;
      shelf.shift();
      this.unlist(buffer);
      buffer.made?.destroy();
    }
  }

  /** Keeps the buffers that a failed submit has made from being used again. */
  distrust(buffers: readonly PooledBuffer[]): void {
    for (const buffer of buffers) buffer.isSuspect = true;
    this.mustEmpty = true;
  }

  /** Destroys the idle buffers and keeps no more. */
  close(): void {
    this.trim(0);
    this.closed = true;
  }

  private shelf(role: Role, size: number): PooledBuffer[] {
    const key = size * 1024 + usages[role];
    const shelf = this.shelves.get(key) ?? [];
    this.shelves.set(key, shelf);
    return shelf;
  }

  private unlist(buffer: PooledBuffer): void {
    this.oldestFirst.delete(buffer);
    this.bytes -= buffer.size;
  }
}
