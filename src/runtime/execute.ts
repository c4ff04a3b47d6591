/** Evaluates nodes: plans them, runs the plan on the current backend, and brings values to the host. */
import type { Backend, Batch } from '../backend/backend.js';
import { cpuBackend, runOnHost } from '../backend/cpu/backend.js';
import { allocate, type TypedArray } from '../core/dtype.js';
import { attribute, outOfRange, show, showBytes } from '../core/errors.js';
import { underlying } from '../graph/build.js';
import { type Node, release, retain } from '../graph/node.js';
import { HOST_COPY_BYTES, Storage } from '../graph/storage.js';
import type { Step } from '../plan/kernel.js';
import { plan } from '../plan/plan.js';
import { currentBackend, ready } from './backends.js';

/** A chain of unevaluated ops is cut off at this length… */
const MAX_PENDING_DEPTH = 1024;
/** …or when it keeps this many stored inputs and bytes alive, as `sum = sum.add(batch)` in a loop would. */
const MAX_PINNED_COUNT = 8;
const MAX_PINNED_BYTES = 2 ** 28;

const storageOf = (node: Node): Storage => node.storage as Storage;

const newStorage = ({ dtype, size }: Node): Storage =>
  new Storage(dtype, size, size ? undefined : allocate(dtype, 0));

/** The evaluated nodes that `steps` read. */
const sourcesOf = (steps: readonly Step[]): Set<Node> =>
  new Set(
    steps.flatMap(({ kernels }) => kernels.flatMap(({ inputs }) => inputs.filter((input) => input.storage))),
  );

/** Refuses a node that no buffer of `backend` can hold. */
export function checkFits({ bytes, dtype, shape }: Node, { limits, name }: Backend): void {
  if (bytes <= limits.maxBytes) return;
  throw outOfRange(
    `a ${dtype} tensor of shape ${show(shape)} needs ${showBytes(bytes)} (${bytes} bytes), but the largest buffer on ` +
      `this ${name} backend is ${showBytes(limits.maxBytes)} (${limits.maxBytes} bytes). Work on it in parts.`,
  );
}

/** The storage of a step's donor, if the step holds the only reference to it. */
function takeDonation({ node, donor }: Step): Storage | undefined {
  if (donor?.refs !== 1 || node.inputs[0].refs !== 1) return undefined;
  const { storage } = donor;
  donor.storage = undefined;
  return storage;
}

/** A failure stays on the storage, and rejects each read that it spoils. */
function runStep(batch: Batch, step: Step): void {
  const { node, kernels } = step;
  const donated = takeDonation(step);
  const output = donated ?? newStorage(node);
  try {
    // A spoilt input's buffer may be invalid, and would spoil the rest of the batch too.
    for (const { inputs } of kernels) inputs.forEach(throwIfSpoiled);
    if (output.error) throw output.error;
    for (const kernel of kernels.slice(donated ? 1 : 0))
      batch.run(kernel, kernel.inputs.map(storageOf), output);
  } catch (error) {
    output.error = attribute(node.primitive.kind, error) as Error;
  }
  node.settle(output);
}

/** Gives `nodes`, which someone holds, their storages at once. Resolves, when the work has run, to the values of `reads`. */
export function start(
  backend: Backend,
  nodes: readonly Node[],
  reads: readonly Node[] = [],
): Promise<(TypedArray | undefined)[]> {
  const { steps, fused } = plan(nodes, backend.limits);
  const sources = [...new Set([...sourcesOf(steps), ...nodes.filter((node) => node.storage && node.size)])];
  for (const node of [...sources, ...steps.map((step) => step.node)]) checkFits(node, backend);
  let batch = backend.begin(sources.map(storageOf));
  const submit = (onSuccess?: () => void): void => {
    batch.finish([]).then(onSuccess, () => {});
    batch = backend.begin([]);
  };
  for (const step of steps) {
    const { primitive } = step.node;
    const untried = primitive.kind === 'custom' && !primitive.call.shader.proven && backend !== cpuBackend;
    if (untried) submit();
    runStep(batch, step);
    if (untried) submit(() => Object.assign(primitive.call.shader, { proven: true }));
  }
  for (const node of fused) node.wasFused = true;
  return batch.finish(reads.map(storageOf));
}

/** Throws the error that makes the values of `node` untrustworthy, if there is one. */
export function throwIfSpoiled(node: Node): void {
  if (node.storage?.error) throw node.storage.error;
}

/** Holds `nodes` while `work` runs, which starts at once if a backend is ready. The user may dispose meanwhile. */
export async function withBackend<T>(
  nodes: readonly Node[],
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  nodes.forEach(retain);
  try {
    let backend = currentBackend();
    for (; !backend; backend = currentBackend()) await ready();
    return await work(backend);
  } finally {
    nodes.forEach(release);
  }
}

/** Computes `nodes` and leaves them where the backend keeps values. A view stays a view of its computed source. */
export function materialize(nodes: readonly Node[]): Promise<void> {
  const sourceOf = (node: Node): Node => (node.primitive.kind === 'view' ? sourceOf(node.inputs[0]) : node);
  const sources = nodes.map(sourceOf);
  return withBackend(sources, async (backend) => {
    await start(backend, sources);
    sources.forEach(throwIfSpoiled);
  });
}

/** Each sees the values of every node that is read, before the user can change them. */
export const readWatchers: ((node: Node, values: TypedArray) => void)[] = [];

/** A fresh copy of the values of each of `nodes`, in at most one round trip. */
export function read(nodes: readonly Node[]): Promise<TypedArray[]> {
  const sources = nodes.map(underlying);
  return withBackend(sources, async (backend) => {
    sources.forEach(throwIfSpoiled);
    const copies = new Map(
      sources.map((node) => [node, node.size ? node.storage?.host?.slice() : allocate(node.dtype, 0)]),
    );
    const missing = [...copies.keys()].filter((node) => !copies.get(node));
    const downloads = missing.length ? await start(backend, missing, missing) : [];
    missing.forEach((node, i) => {
      throwIfSpoiled(node);
      const values = downloads[i] as TypedArray;
      const storage = storageOf(node);
      copies.set(node, values);
      if (storage.device && storage.bytes <= HOST_COPY_BYTES) {
        storage.host ??= values.slice();
        storage.spareHostCopy();
      }
    });
    return sources.map((node, i) => {
      const values = copies.get(node) as TypedArray;
      for (const watch of readWatchers) watch(nodes[i], values);
      return sources.indexOf(node) === i ? values : values.slice();
    });
  });
}

/**
 * The values of `node` with no waiting, or nothing if they depend on values that only the device has. Off the CPU
 * backend this computes them aside, and changes nothing about what the GPU will compute.
 */
export function readNow(node: Node): TypedArray | undefined {
  const source = underlying(node);
  if (!source.storage && currentBackend() === cpuBackend) start(cpuBackend, [source]);
  const { steps } = plan([source], cpuBackend.limits);
  const needed = source.storage ? [source] : [...sourcesOf(steps)];
  needed.forEach(throwIfSpoiled);
  if (needed.some((input) => !storageOf(input).host)) return undefined;
  if (source.storage) return source.storage.host?.slice();
  if (steps.some(({ node: { primitive } }) => primitive.kind === 'custom' && !primitive.call.runOnHost))
    return undefined;
  const aside = new Map(steps.map((step) => [step.node, newStorage(step.node)]));
  const find = (input: Node): Storage => aside.get(input) ?? storageOf(input);
  for (const step of steps)
    for (const kernel of step.kernels) runOnHost(kernel, kernel.inputs.map(find), find(step.node));
  const { host, error } = find(source);
  if (error) throw error;
  return host;
}

/** Called on each op's result: refuses one that cannot be stored, and evaluates one whose recipe has grown too much. */
export function admit(node: Node): void {
  const backend = currentBackend();
  if (!backend || node.isSymbolic) return;
  const isView = node.primitive.kind === 'view';
  if (!isView) checkFits(node, backend);
  const pinsMuch = node.pinnedCount >= MAX_PINNED_COUNT && node.pinnedBytes > MAX_PINNED_BYTES;
  if (node.depth < MAX_PENDING_DEPTH && !pinsMuch) return;
  // A view's source is what holds the recipe. A failure is kept on the storage, and rejects its read.
  const pending = isView ? node.inputs[0] : node;
  if (!pending.storage && pending.bytes <= backend.limits.maxBytes) start(backend, [pending]).catch(() => {});
}
