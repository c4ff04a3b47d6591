/** The public ways to free memory, and to see how much is in use. */
import { attribute, show } from '../basics/errors.js';
import { storedBytes } from '../graph/storage.js';
import { pooledBytes } from '../runtime/backends.js';
import { materialize } from '../runtime/execute.js';
import { handleCount, handlesIn, scoped } from './handle.js';

/** What `memory` reports. */
export interface MemoryInfo {
  /** Tensors that are not disposed. */
  numTensors: number;
  /** Bytes of the values that they keep alive. A view, or a result not yet computed, adds none of its own. */
  numBytes: number;
  /** Bytes in idle device buffers, kept for reuse. */
  numBytesPooled: number;
}

/** The tensors and bytes in use. */
export const memory = (): MemoryInfo => ({
  numTensors: handleCount(),
  numBytes: storedBytes.live,
  numBytesPooled: pooledBytes(),
});

/** Runs `fn`, then disposes every tensor that it made but did not return or `keep`. A name may come first. */
export function tidy<T>(fn: () => T): T;
export function tidy<T>(name: string, fn: () => T): T;
export function tidy<T>(first: string | (() => T), second?: () => T): T {
  const fn = typeof first === 'string' ? second : first;
  if (typeof fn !== 'function') throw new TypeError(`tidy: expected a function, got ${show(fn)}.`);
  if (Object.prototype.toString.call(fn) === '[object AsyncFunction]') {
    throw new TypeError(
      'tidy: the function is async, so its tensors would be disposed at its first await. Await outside tidy.',
    );
  }
  return scoped(fn);
}

/** Exempts a tensor, or all those in a container, from every enclosing `tidy`. Returns its argument. */
export function keep<T>(container: T): T {
  for (const handle of handlesIn(container)) handle.kept = true;
  return container;
}

/** Disposes every tensor in `container`: a tensor, or arrays and objects of them at any depth. */
export function dispose(container: unknown): void {
  for (const handle of handlesIn(container)) handle.dispose();
}

/** Computes the tensors now, in one submit, and leaves them on the device. It takes containers too. */
export async function evaluate(...tensors: unknown[]): Promise<void> {
  if (tensors.some((item) => item instanceof Promise)) {
    throw new TypeError('evaluate: got a promise where a tensor belongs. Did you forget to await it?');
  }
  try {
    await materialize(handlesIn(tensors).map(({ node }) => node));
  } catch (error) {
    throw attribute('evaluate', error);
  }
}
