/** Brings values to the host: by waiting, by computing them aside, or by stalling the thread. */

import { canRunOnHost, cpuBackend, runOnHost } from '../backends/cpu/backend.js';
import type { TypedArray } from '../basics/dtype.js';
import { allocate } from '../basics/dtype.js';
import { HEAP_GROWTH_BYTES } from '../basics/tuning.js';
import type { Node } from '../graph/node.js';
import { underlying } from '../graph/node.js';
import type { Storage } from '../graph/storage.js';
import { plan } from '../plan/plan.js';
import { currentBackend } from './backends.js';
import { checkFits, newStorage, start, storageOf, throwIfSpoiled, withBackend } from './execute.js';

/** Each sees the values of every node that is read, before the user can change them. */
export const readWatchers: ((node: Node, values: TypedArray) => void)[] = [];

/** A fresh copy of the values of each of `nodes`, in at most one round trip. */
export function read(nodes: readonly Node[]): Promise<TypedArray[]> {
  const sources = nodes.map(underlying);
  return withBackend(sources, async (backend) => {
    sources.forEach(throwIfSpoiled);
    const copies = sources.map((node) => (node.size ? node.storage?.host?.slice() : allocate(node.dtype, 0)));
    const missing = sources.filter((node, i) => !copies[i] && sources.indexOf(node) === i);
    const downloads = missing.length ? await start(backend, missing, missing) : [];
    return sources.map((node, i) => {
      // A device that is lost after the download takes nothing from this read.
      const values = copies[i] ?? downloads[missing.indexOf(node)];
      if (!values) throw storageOf(node).error;
      if (!copies[i]) storageOf(node).offerHostCopy(values);
      for (let watcher = 0; watcher < readWatchers.length; watcher++) readWatchers[watcher](nodes[i], values);
      return sources.indexOf(node) === i ? values : values.slice();
    });
  });
}

/**
 * The values of `node` with no waiting, or nothing if they depend on values that only the device has. Unless the backend
 * is synchronous this computes them aside, and changes nothing about what the backend will compute.
 */
export function readNow(node: Node): TypedArray | undefined {
  const source = underlying(node);
  const backend = currentBackend();
  // Nobody would free the storage of a node that nobody holds.
  if (!source.storage && source.refs > 0 && backend?.isSynchronous) start(backend, [source]);
  const { steps, sources, largest } = plan([source], cpuBackend.limits);
  const needed = source.storage ? [source] : sources;
  needed.forEach(throwIfSpoiled);
  if (needed.some((input) => !storageOf(input).host)) return undefined;
  if (source.storage) return source.storage.host?.slice();
  const calls = steps.flatMap((step) => step.calls);
  if (!calls.every(canRunOnHost)) return undefined;
  const outputs = steps.flatMap((step) => step.outputs);
  for (const output of outputs) checkFits(output, cpuBackend);
  const aside = new Map(outputs.map((output) => [output, newStorage(output)]));
  const find = (input: Node): Storage => aside.get(input) ?? storageOf(input);
  try {
    for (const call of calls) runOnHost(call, call.inputs.map(find), call.outputs.map(find), true);
    const result = find(source);
    if (result.error) throw result.error;
    result.leaveBlock();
    return result.host;
  } finally {
    for (const storage of aside.values()) storage.free();
    // The compiler's memory never shrinks, and no other backend would use it again.
    if (!backend?.isSynchronous && largest && largest.bytes > HEAP_GROWTH_BYTES) cpuBackend.retire();
  }
}

/** The values of `node`, if the backend can stall the thread until it has them. */
export function readByStalling(node: Node): TypedArray | undefined {
  const backend = currentBackend();
  if (!backend?.stallFor) return undefined;
  const source = underlying(node);
  start(backend, [source]).catch(() => {});
  throwIfSpoiled(source);
  return backend.stallFor(storageOf(source));
}
