/** Evaluates nodes: plans them, and runs the plan on the current backend. */

import type { Backend, Batch } from '../backends/backend.js';
import type { TypedArray } from '../basics/dtype.js';
import { allocate } from '../basics/dtype.js';
import { attribute, outOfRange, show, showBytes } from '../basics/errors.js';
import { MAX_PENDING_DEPTH, MAX_PINNED_BYTES, MAX_PINNED_COUNT } from '../basics/tuning.js';
import type { Node } from '../graph/node.js';
import { release, retain, underlying, viewed } from '../graph/node.js';
import { Storage } from '../graph/storage.js';
import type { Step } from '../plan/kernel.js';
import { plan } from '../plan/plan.js';
import { plannable } from '../plan/rules.js';
import { backendChanged, currentBackend } from './backends.js';

/** The storage of an evaluated node. */
export const storageOf = (node: Node): Storage => node.storage as Storage;

/** A storage for `node` that has no values yet, unless it needs none. */
export const newStorage = ({ dtype, size }: Node): Storage =>
  new Storage(dtype, size, size ? undefined : allocate(dtype, 0));

/** The evaluated nodes that `steps` read. */
export function sourcesOf(steps: readonly Step[]): Set<Node> {
  const sources = new Set<Node>();
  for (const { calls } of steps)
    for (const { inputs } of calls) for (const input of inputs) if (input.storage) sources.add(input);
  return sources;
}

/** Refuses a node that no buffer of `backend` can hold. */
export function checkFits({ bytes, dtype, shape }: Node, { limits, name }: Backend): void {
  if (bytes <= limits.maxBytes) return;
  throw outOfRange(
    `a ${dtype} tensor of shape ${show(shape)} needs ${showBytes(bytes)} (${bytes} bytes), but the largest buffer on ` +
      `this ${name} backend is ${showBytes(limits.maxBytes)} (${limits.maxBytes} bytes). Work on it in parts.`,
  );
}

/** Throws the error that makes the values of `node` untrustworthy, if there is one. */
export function throwIfSpoiled(node: Node): void {
  if (node.storage?.error) throw node.storage.error;
}

/** Takes the storage of `base`, if only `users` refer to it. */
function takeStorage(base: Node | undefined, users: readonly Node[]): Storage | undefined {
  if (!base || base.refs !== users.filter(({ refs }) => refs).length) return undefined;
  const donor = underlying(base);
  if (donor !== base && donor.refs !== 1) return undefined;
  const { storage } = donor;
  donor.storage = undefined;
  return storage;
}

/** A failure stays on the storages, and rejects each read that it spoils. */
function runStep(batch: Batch, { outputs, calls, bases }: Step): void {
  const donated = outputs.map((_, i) => takeStorage(bases[i], outputs));
  const storages = outputs.map((node, i) => donated[i] ?? newStorage(node));
  try {
    const needed = calls.filter((_, i) => !donated[i]);
    // A spoilt input's buffer may be invalid, and would spoil the rest of the batch too.
    for (const { inputs } of needed) inputs.forEach(throwIfSpoiled);
    for (const { error } of storages) if (error) throw error;
    for (const call of needed) {
      const written = call.outputs.map((node) => storages[outputs.indexOf(node)]);
      batch.run(call, call.inputs.map(storageOf), written);
    }
  } catch (error) {
    for (const storage of storages) storage.error = attribute(outputs[0].primitive.name, error) as Error;
  }
  outputs.forEach((node, i) => {
    node.settle(storages[i]);
    // A sibling that nobody wants.
    if (node.refs === 0 && outputs.length > 1) storages[i].free();
  });
}

/** Gives `nodes`, which someone holds, their storages at once. Resolves, when the work has run, to the values of `reads`. */
export function start(
  backend: Backend,
  nodes: readonly Node[],
  reads: readonly Node[] = [],
): Promise<(TypedArray | undefined)[]> {
  const { steps, fused } = plan(nodes, backend.limits);
  const sources = sourcesOf(steps);
  for (const node of nodes) if (node.storage && node.size) sources.add(node);
  for (const node of sources) checkFits(node, backend);
  for (const { outputs } of steps) for (const node of outputs) checkFits(node, backend);
  const batch = backend.begin([...sources].map(storageOf));
  for (const step of steps) runStep(batch, step);
  for (const node of fused) node.wasFused = true;
  return batch.finish(reads.map(storageOf));
}

/** Holds `nodes` while `work` runs, which starts at once if a backend is ready. The user may dispose meanwhile. */
export async function withBackend<T>(
  nodes: readonly Node[],
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  nodes.forEach(retain);
  try {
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

/** Whether `node` will need a buffer of its own size, however it is used. */
function mustBeStored(node: Node): boolean {
  const { fusion } = plannable(node);
  return !fusion || (fusion.kind === 'algorithm' && !fusion.takesEpilogue);
}

/** Called on each op's result: refuses one that cannot be stored but must, and evaluates one whose recipe has grown too much. */
export function admit(node: Node): void {
  const backend = currentBackend();
  if (!backend || node.isSymbolic) return;
  if (mustBeStored(node)) checkFits(node, backend);
  const pinsMuch = node.pinnedCount >= MAX_PINNED_COUNT && node.pinnedBytes > MAX_PINNED_BYTES;
  if (node.depth < MAX_PENDING_DEPTH && !pinsMuch) return;
  // A view's source is what holds the recipe. A failure is kept on the storage, and rejects its read.
  const pending = node.primitive.layoutOf ? node.inputs[0] : node;
  if (!pending.storage && pending.bytes <= backend.limits.maxBytes) start(backend, [pending]).catch(() => {});
}
