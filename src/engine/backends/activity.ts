/** Running counts of the backends' work, from which `profile` takes differences. */

import type { DType } from '../basics/dtype.js';
import { bytesOf } from '../basics/dtype.js';
import type { BufferType, Kernel } from '../plan/kernel.js';
import { programsOf } from '../plan/kernel.js';

/** One kernel that ran. */
export interface KernelRecord {
  /** The algorithm, such as `map`, `reduce sum` or `scan affine`. */
  name: string;
  /** The elementwise ops fused into it, in order. */
  fused: string[];
  /** Its dispatches: several for an algorithm with passes, none for a plain buffer copy. */
  dispatches: number;
  /** The dtype of its output. */
  dtype: DType;
  /** The bytes of the buffers that it reads. */
  inputBytes: number;
  /** The bytes of the buffer that it writes to. */
  outputBytes: number;
  /** Its time on the GPU in milliseconds, where the adapter has timestamps. A browser may round them to 0.1 ms. */
  gpuMs?: number;
}

/** Totals since the library was loaded. */
export const activity = {
  dispatches: 0,
  submits: 0,
  bytesUploaded: 0,
  bytesDownloaded: 0,
  pipelinesCompiled: 0,
};

/** The lists of the profiles under way. */
export const kernelLogs = new Set<KernelRecord[]>();

const totalBytes = (buffers: readonly BufferType[]): number =>
  buffers.reduce((sum, { dtype, size }) => sum + bytesOf(dtype, size), 0);

/** What there is to say about a kernel before it runs. */
export function describeKernel(kernel: Kernel, dispatches: number): KernelRecord {
  return {
    name: kernel.name,
    fused: programsOf(kernel).flatMap(({ instructions }) =>
      instructions.flatMap((step) => (step.kind === 'apply' ? [step.op] : [])),
    ),
    dispatches,
    dtype: kernel.dtype,
    inputBytes: totalBytes(kernel.inputs),
    outputBytes: totalBytes(kernel.outputs),
  };
}

/** Counts a kernel, and logs it for any profile under way. */
export function recordKernel(kernel: Kernel, dispatches: number): KernelRecord | undefined {
  activity.dispatches += dispatches;
  if (kernelLogs.size === 0) return undefined;
  const record = describeKernel(kernel, dispatches);
  for (const log of kernelLogs) log.push(record);
  return record;
}
