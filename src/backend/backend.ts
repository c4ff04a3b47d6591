/** The one interface between the planner's kernels and whatever runs them. */
import type { TypedArray } from '../core/dtype.js';
import type { Storage } from '../graph/storage.js';
import type { Kernel, Limits } from '../plan/kernel.js';

/** Where tensors are computed. */
export type BackendName = 'webgpu' | 'cpu';

/** The work of one evaluation. On WebGPU it is one command encoder and one submit. */
export interface Batch {
  /** Runs `kernel` into `output`. `inputs` are the storages of the kernel's inputs, whose errors pass on. */
  run(kernel: Kernel, inputs: readonly Storage[], output: Storage): void;
  /**
   * Ends the batch. Resolves, once it has run, to a fresh copy of the values of each of `reads`. A bad index
   * sets `error` on each storage that it spoils, whose copy is then missing. If the device fails, it also rejects.
   */
  finish(reads: readonly Storage[]): Promise<(TypedArray | undefined)[]>;
}

/** Runs kernels. */
export interface Backend {
  readonly name: BackendName;
  readonly limits: Limits;
  /** Bytes in buffers kept for reuse. */
  readonly pooledBytes: number;
  /** Starts a batch whose kernels read `sources`, besides each other's outputs. */
  begin(sources: Iterable<Storage>): Batch;
  /** The dispatches that `kernel` would take, and its shader if it has one. */
  explain(kernel: Kernel, output: Pick<Storage, 'dtype' | 'size'>): { dispatches: number; wgsl?: string };
  /** Resolves when every batch so far has ended. */
  idle(): Promise<unknown>;
  /** Brings every value to the host and frees the backend's memory. */
  retire(): Promise<void>;
}
