/** From a staging buffer to host memory. */
import type { PooledBuffer } from './buffer-pool.js';
import type { DeviceState } from './device-state.js';
import { MAP_MODE_READ, wholeWords } from './flags.js';

/**
 * Fresh memory costs a page fault for every 4 KiB, which can take longer than the kernels. Touching it now, while
 * the device works, takes that off the end of a read.
 */
async function prepareMemory(bytes: number): Promise<Uint8Array<ArrayBuffer>> {
  // A browser sends the commands on their way in a microtask, which must run first.
  await undefined;
  const memory = new Uint8Array(bytes);
  for (let i = 0; i < bytes; i += 4096) memory[i] = 1;
  return memory;
}

/** Firefox looks for finished work only on a 100 ms timer, or when more is submitted. */
function nudgeUntil(done: Promise<unknown>, { queue }: GPUDevice): Promise<unknown> {
  if (!globalThis.navigator?.userAgent?.includes('Firefox')) return done;
  const timer = setInterval(() => queue.submit([]), 1);
  return done.finally(() => clearInterval(timer));
}

/** The first `bytes` of a staging buffer, which then goes back to the pool. */
export async function download(
  state: DeviceState,
  pooled: PooledBuffer,
  bytes: number,
): Promise<ArrayBuffer> {
  const staging = pooled.made as GPUBuffer;
  const mapped = nudgeUntil(staging.mapAsync(MAP_MODE_READ, 0, wholeWords(bytes)), state.device);
  const [copy] = await Promise.all([prepareMemory(bytes), mapped]);
  copy.set(new Uint8Array(staging.getMappedRange(0, wholeWords(bytes)), 0, bytes));
  staging.unmap();
  state.recycle(pooled);
  return copy.buffer;
}
