import { activity, type KernelRecord, kernelLogs } from '../../engine/backends/activity.js';
import { show } from '../../engine/basics/errors.js';
import { storedBytes } from '../../engine/graph/storage.js';
import { planning } from '../../engine/plan/plan.js';
import { currentBackend, ready } from '../../engine/runtime/backends.js';
import { handlesIn } from '../../engine/tensor/handle.js';
import { evaluate } from '../../engine/tensor/memory.js';

/** What `profile` reports. The counts mean the same on every adapter. */
export interface Profile<T> {
  /** Compute dispatches; on the CPU backend, kernels run. */
  dispatches: number;
  /** Command buffers submitted to the GPU. */
  submits: number;
  /** Bytes of tensors sent to the GPU. */
  bytesUploaded: number;
  /** Bytes of tensors read back from it. */
  bytesDownloaded: number;
  /** Graphs that were cut into kernels. One with the structure of an earlier graph takes its plan. */
  plansMade: number;
  /** Shaders compiled. */
  pipelinesCompiled: number;
  /** The most that `memory().numBytes` was at any moment, tensors from before included. */
  peakBytes: number;
  /** The kernels that ran, in order. */
  kernels: KernelRecord[];
  /** What the function returned. */
  result: T;
}

/**
 * Runs `fn`, which may be async, computes any tensors that it returns, and counts the work. Work that other code
 * starts meanwhile is counted too.
 */
export async function profile<T>(fn: () => T): Promise<Profile<Awaited<T>>> {
  if (typeof fn !== 'function') throw new TypeError(`profile: expected a function, got ${show(fn)}.`);
  await ready();
  const before = { ...activity, ...planning };
  const outerPeak = storedBytes.peak;
  const kernels: KernelRecord[] = [];
  storedBytes.peak = storedBytes.live;
  kernelLogs.add(kernels);
  try {
    const result = await fn();
    const pending = handlesIn(result).filter((handle) => !handle.isDisposed && !handle.node.storage);
    if (pending.length) await evaluate(pending);
    const counts = { ...activity, ...planning };
    // The kernels' times come back with their batches.
    await currentBackend()?.idle();
    for (const name of Object.keys(counts) as (keyof typeof counts)[]) counts[name] -= before[name];
    return { ...counts, peakBytes: storedBytes.peak, kernels, result };
  } finally {
    kernelLogs.delete(kernels);
    storedBytes.peak = Math.max(storedBytes.peak, outerPeak);
  }
}
