/** Evaluates nodes: plans them, and runs the plan on the current backend. */

import type { Backend, Batch } from '../backends/backend.js';
import type { TypedArray } from '../basics/dtype.js';
import { allocate } from '../basics/dtype.js';
import { attribute, outOfRange, show, showBytes } from '../basics/errors.js';
import type { Node } from '../graph/node.js';
import { release, retain, underlying, viewed } from '../graph/node.js';
import { Storage } from '../graph/storage.js';
import { extension } from '../plan/extension.js';
import type { Step } from '../plan/kernel.js';
import { plan } from '../plan/plan.js';
import { backendChanged, currentBackend } from './backends.js';

/** The storage of an evaluated node. */
export const storageOf = (node: Node): Storage => node.storage as Storage;

/** A storage for `node` that has no values yet, unless it needs none. */
export const newStorage = ({ dtype, size }: Node): Storage =>
  new Storage(dtype, size, size ? undefined : allocate(dtype, 0));

/** Refuses a node that no buffer of `backend` can hold. */
export function checkFits({ bytes, dtype, shape }: Node, { limits, name }: Backend): void {
  if (bytes <= limits.maxBytes) return;
  throw outOfRange(
    `a tensor of shape ${show(shape)} and dtype ${dtype} needs ${showBytes(bytes)} (${bytes} bytes), but the largest buffer on ` +
      `this ${name} backend is ${showBytes(limits.maxBytes)} (${limits.maxBytes} bytes). Work on it in parts.`,
  );
}

/** Throws the error that makes the values of `node` untrustworthy, if there is one. */
export function throwIfSpoiled(node: Node): void {
  if (node.storage?.error) throw node.storage.error;
}

/** Takes the storage of `base`, if only `users` refer to it. */
function takeStorage(base: Node, users: readonly Node[]): Storage | undefined {
  if (base.refs !== users.filter(({ refs }) => refs).length) return undefined;
  const donor = underlying(base);
  if (donor !== base && donor.refs !== 1) return undefined;
  const { storage } = donor;
  donor.storage = undefined;
  return storage;
}

function runCalls(
  batch: Batch,
  { outputs, calls }: Step,
  storages: readonly Storage[],
  skipped: readonly unknown[],
): void {
  // A spoilt input's buffer may be invalid, and would spoil the rest of the batch too.
  for (let i = 0; i < calls.length; i++) if (!skipped[i]) calls[i].inputs.forEach(throwIfSpoiled);
  for (let i = 0; i < skipped.length; i++) if (storages[i].error) throw storages[i].error;
  for (let i = 0; i < calls.length; i++) {
    const call = calls[i];
    if (skipped[i]) continue;
    const written =
      call.outputs === outputs ? storages : call.outputs.map((node) => storages[outputs.indexOf(node)]);
    batch.run(call, call.inputs.map(storageOf), written);
  }
}

/** A failure stays on the storages, and rejects each read that it spoils. */
function runStep(batch: Batch, step: Step): void {
  const { outputs, bases, spent } = step;
  const donated = bases.length ? bases.map((base) => takeStorage(base, outputs)) : [];
  const storages = [];
  for (let i = 0; i < outputs.length; i++) storages.push(donated[i] ?? newStorage(outputs[i]));
  try {
    runCalls(batch, step, storages, donated);
  } catch (error) {
    // A base's storage may be an input of work under way, which the error would spoil too.
    for (let i = 0; i < outputs.length; i++) {
      storages[i].free();
      storages[i] = newStorage(outputs[i]);
      storages[i].error = attribute(step.name, error) as Error;
    }
  }
  for (let i = 0; i < outputs.length; i++) {
    outputs[i].settle(storages[i]);
    // A sibling that nobody wants.
    if (outputs[i].refs === 0 && outputs.length > 1) storages[i].free();
  }
  for (let i = 0; i < spent.length; i++) release(spent[i]);
}

/** Gives `nodes`, which someone holds, their storages at once. Resolves, when the work has run, to the values of `reads`. */
export function start(
  backend: Backend,
  nodes: readonly Node[],
  reads: readonly Node[] = [],
): Promise<(TypedArray | undefined)[]> {
  const { steps, sources, fused, temporaries, largest } = plan(nodes, backend.limits);
  const ready = nodes.filter(({ storage, size }) => storage && size);
  for (let i = 0; i < ready.length; i++) checkFits(ready[i], backend);
  if (largest) checkFits(largest, backend);
  temporaries.forEach(retain);
  const batch = backend.begin(sources.concat(ready).map(storageOf));
  for (let i = 0; i < steps.length; i++) runStep(batch, steps[i]);
  for (let i = 0; i < fused.length; i++) fused[i].wasFused = true;
  return batch.finish(reads.map(storageOf));
}

/** Holds `nodes` while `work` runs, which starts at once if a backend is ready. The user may dispose meanwhile. */
export async function withBackend<T>(
  nodes: readonly Node[],
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  nodes.forEach(retain);
  try {
    if (extension.loading) await extension.loading;
    let backend = currentBackend();
    for (; !backend; backend = currentBackend()) await backendChanged();
    return await work(backend);
  } finally {
    nodes.forEach(release);
  }
}

/** Computes `nodes` and leaves them where the backend keeps values. A view stays a view of its computed source. */
export function materialize(nodes: readonly Node[]): Promise<void> {
  const sources = nodes.map(viewed);
  return withBackend(sources, async (backend) => {
    await start(backend, sources);
    sources.forEach(throwIfSpoiled);
  });
}
