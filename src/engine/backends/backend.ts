/** The one interface between the planner's kernels and whatever runs them. */

import type { TypedArray } from '../basics/dtype.js';
import type { Storage } from '../graph/storage.js';
import type { BufferType, KernelCall, Limits } from '../plan/kernel.js';

declare global {
  // Empty, so that the declarations compile without @webgpu/types, and merge with it where it is installed.
  interface GPUDevice {}
  interface GPUBuffer {}
}

/** Where tensors are computed. */
export type BackendName = 'webgpu' | 'cpu';

/** The work of one evaluation. */
export interface Batch {
  /** Runs a call on the storages of its inputs, whose errors pass on, and of its outputs. */
  run(call: KernelCall, inputs: readonly Storage[], outputs: readonly Storage[]): void;
  /**
   * Ends the batch. Resolves, once it has run, to a fresh copy of the values of each of `reads`. A fault sets `error` on
   * each storage that it spoils, whose copy is then missing. If the device fails at the end, it also rejects.
   */
  finish(reads: readonly Storage[]): Promise<(TypedArray | undefined)[]>;
}

/** How a backend would run a kernel. */
export interface Explanation {
  readonly dispatches: number;
  readonly wgsl?: string;
  /** What a user should know about its speed. */
  readonly note?: string;
}

/** Values to and from other code on the same device, with no trip through the host. Each is a copy. */
export interface SharedDevice {
  readonly device: GPUDevice;
  /** A storage with the start of `buffer`, as it is now. */
  importBuffer(buffer: GPUBuffer, type: BufferType): Storage;
  /** A new buffer with the values of `storage`, and `usage` besides the usual. */
  exportBuffer(storage: Storage, usage: number): Promise<GPUBuffer>;
  /** The RGBA bytes of a picture, in rows that may be padded. Nothing if the device cannot take this one. */
  importPicture(picture: object, width: number, height: number): Storage | undefined;
}

/** Runs kernels. */
export interface Backend {
  readonly name: BackendName;
  /** One object for as long as the limits stay the same, since plans are kept under it. */
  readonly limits: Limits;
  /** Bytes in buffers kept for reuse. */
  readonly pooledBytes: number;
  /** Whether results are in host memory as soon as a batch has been given its calls. */
  readonly isSynchronous: boolean;
  /** Its device, if it has one that other code can use. */
  readonly shared?: SharedDevice;
  /** Gives a new storage room for its values on the host, if it has a better place than a new array. */
  reserve?(storage: Storage): boolean;
  /** Starts a batch whose kernels read `sources`, besides each other's outputs. */
  begin(sources: Iterable<Storage>): Batch;
  explain(call: KernelCall): Explanation;
  /** If it can stall the thread for values that only it has: gives them, or nothing if it cannot just now. */
  readonly stallFor?: (storage: Storage) => TypedArray | undefined;
  /** Resolves when every batch so far has ended. */
  idle(): Promise<unknown>;
  /** Brings every value to the host and frees the backend's memory. */
  retire(): Promise<void>;
}
