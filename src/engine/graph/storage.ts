import { bytesOf, type DType, type TypedArray } from '../basics/dtype.js';
import { HOST_COPY_BUDGET, HOST_COPY_BYTES } from '../basics/tuning.js';

/** A backend's own copy of some values. */
export interface DeviceCopy {
  free(): void;
}

/** A block of the host memory that compiled kernels work in. */
export interface HostBlock {
  readonly address: number;
  /** Its values. The array is good only until more of that memory is allocated. */
  view(): TypedArray;
  free(): void;
}

/** Bytes in live storages now, and the most since `peak` was last reset. */
export const storedBytes = { live: 0, peak: 0 };

const spareCopies = new Set<Storage>();
let spareBytes = 0;

/** The row-major values of one evaluated node: on the host, on the device, or both. */
export class Storage {
  readonly bytes: number;
  /** Where the host's copy is, if not in an array of its own. */
  block: HostBlock | undefined;
  device: DeviceCopy | undefined;
  /** Why these values are not to be trusted: a bad index, a failed dispatch, a lost device. */
  error: Error | undefined;
  private array: TypedArray | undefined;
  private counted = false;

  constructor(
    readonly dtype: DType,
    readonly size: number,
    host?: TypedArray,
  ) {
    this.bytes = bytesOf(dtype, size);
    this.array = host;
  }

  /** The host's copy. Do not keep it: it may be part of a block. */
  get host(): TypedArray | undefined {
    return this.array ?? this.block?.view();
  }

  set host(values: TypedArray | undefined) {
    this.moveTo(undefined);
    this.array = values;
  }

  /** Makes `block` the host's copy, in the place of any other. */
  moveTo(block: HostBlock | undefined): void {
    this.block?.free();
    this.block = block;
    this.array = undefined;
  }

  /** Moves the host's copy out of its block, if it has one. */
  leaveBlock(): void {
    if (this.block) this.host = this.block.view().slice();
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
    if (spareBytes > 0 && spareCopies.delete(this)) spareBytes -= this.bytes;
  }
}
