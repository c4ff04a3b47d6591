import { bytesOf, type DType, type TypedArray } from '../basics/dtype.js';
import { HOST_COPY_BUDGET, HOST_COPY_BYTES } from '../basics/tuning.js';

/** A backend's own copy of some values. */
export interface DeviceCopy {
  free(): void;
}

/** Bytes in live storages now, and the most since `peak` was last reset. */
export const storedBytes = { live: 0, peak: 0 };

const spareCopies = new Set<Storage>();
let spareBytes = 0;

/** The row-major values of one evaluated node: on the host, on the device, or both. */
export class Storage {
  readonly bytes: number;
  host: TypedArray | undefined;
  device: DeviceCopy | undefined;
  /** Why these values are not to be trusted: a bad index, a failed dispatch, a lost device. */
  error: Error | undefined;
  private counted = false;

  constructor(
    readonly dtype: DType,
    readonly size: number,
    host?: TypedArray,
  ) {
    this.bytes = bytesOf(dtype, size);
    this.host = host;
  }

  /** Counts the bytes as live, once a node that someone holds owns them. */
  claim(): void {
    if (this.counted) return;
    this.counted = true;
    storedBytes.live += this.bytes;
    storedBytes.peak = Math.max(storedBytes.peak, storedBytes.live);
  }

  /** Keeps a copy of values that have been downloaded, if they are few. */
  offerHostCopy(values: TypedArray): void {
    if (!this.device || this.bytes > HOST_COPY_BYTES) return;
    this.host ??= values.slice();
    this.spareHostCopy();
  }

  /** Marks the host copy as a spare of the device's, to be kept only within the budget. */
  spareHostCopy(): void {
    if (!this.device) return;
    if (this.bytes > HOST_COPY_BYTES) this.host = undefined;
    if (!this.host || spareCopies.has(this)) return;
    spareCopies.add(this);
    spareBytes += this.bytes;
    for (const oldest of spareCopies) {
      if (spareBytes <= HOST_COPY_BUDGET) break;
      oldest.dropHostCopy();
    }
  }

  /** Forgets the host copy. */
  dropHostCopy(): void {
    this.unlistSpare();
    this.host = undefined;
  }

  /** Frees the device's copy. A host copy is then the only one, and stays. */
  dropDeviceCopy(): void {
    this.unlistSpare();
    this.device?.free();
    this.device = undefined;
  }

  /** Frees every copy. */
  free(): void {
    if (this.counted) storedBytes.live -= this.bytes;
    this.counted = false;
    this.dropDeviceCopy();
    this.host = undefined;
  }

  private unlistSpare(): void {
    if (spareCopies.delete(this)) spareBytes -= this.bytes;
  }
}
