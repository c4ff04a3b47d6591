/** Which backend runs, and the ways to start or change it. */

import type { Backend, BackendName } from '../backends/backend.js';
import { openCpu } from '../backends/cpu/backend.js';
import { findGpu } from '../backends/webgpu/find-gpu.js';
import { oneOf, options } from '../basics/arguments.js';
import { attribute, show, wrongType } from '../basics/errors.js';
import type { TuningName } from '../basics/tuning.js';
import { extension } from '../plan/extension.js';

/** The options of `ready`. */
export interface ReadyOptions {
  /** A device to use in place of a new one, to share buffers with other WebGPU code. */
  device?: GPUDevice;
  /** The kind of adapter to shape the kernels for. By default it follows the adapter. */
  tuning?: TuningName;
}

let active: Backend | undefined;
const preferences: { tuning?: TuningName } = {};
let changesUnderWay = 0;
let latestChange: Promise<unknown> = Promise.resolve();

/** The backend that takes work now. There is none before the first start and during a change. */
export const currentBackend = (): Backend | undefined => (changesUnderWay === 0 ? active : undefined);

/** Runs changes of backend one at a time, in the order of their calls. */
function change(op: string, apply: () => Promise<void>): Promise<void> {
  changesUnderWay++;
  const done = latestChange
    .then(apply)
    .catch((error) => Promise.reject(attribute(op, error)))
    .finally(() => changesUnderWay--);
  latestChange = done.catch(() => {});
  return done;
}

/** Resolves when it is worth asking for the backend again. Waiting is no change, or waiters would block each other. */
export const backendChanged = (): Promise<unknown> => (changesUnderWay ? latestChange : ready());

function forget(lost: Backend): void {
  if (active === lost) active = undefined;
}

/** The backend's code is loaded only now, so that a machine without WebGPU never fetches it. */
async function openWebGpu(given?: GPUDevice): Promise<Backend> {
  const gpu = given ? undefined : await findGpu();
  const { openBackend } = await import('../backends/webgpu/backend.js');
  return openBackend(given ?? (gpu as GPU), preferences, forget);
}

async function activate(open: () => Promise<Backend>): Promise<void> {
  const next = await open();
  if (next === active) return;
  await active?.retire();
  // A device may have been lost meanwhile.
  active = await open();
}

function fallBack(cause: Error): Promise<Backend> {
  console.warn(`tensorweft: using the CPU backend, because ${cause.message}.`);
  return openCpu();
}

/**
 * Starts a backend: WebGPU if there is an adapter, else the CPU, with a warning that says why. Optional, as the
 * first read does it. After the device is lost it starts anew.
 */
export function ready(settings?: ReadyOptions): Promise<void> {
  if (settings === undefined && currentBackend() && !extension.loading) return Promise.resolve();
  return change('ready', async () => {
    await extension.loading;
    const { device, tuning } = options(settings, ['device', 'tuning']);
    if (device !== undefined && typeof device?.createBuffer !== 'function') {
      throw wrongType(`device must be a GPUDevice, got ${show(device)}.`);
    }
    if (tuning !== undefined) preferences.tuning = oneOf('tuning', tuning, ['hardware', 'software']);
    if (device) await activate(() => openWebGpu(device));
    else active ??= await openWebGpu().catch(fallBack);
  });
}

/** Changes the backend. Live tensors stay usable. It rejects with the cause, and never falls back. */
export function setBackend(name: BackendName): Promise<void> {
  const refuse = (cause: Error): never => {
    throw new Error(`setBackend: WebGPU is not available, because ${cause.message}.`, { cause });
  };
  return change('setBackend', async () => {
    const isCpu = oneOf('the backend', name, ['webgpu', 'cpu']) === 'cpu';
    await activate(() => (isCpu ? openCpu() : openWebGpu().catch(refuse)));
  });
}

/** The name of the backend, or `undefined` until one has started. */
export const getBackend = (): BackendName | undefined => active?.name;

/** The device that tensors live on. It throws unless the WebGPU backend has started. */
export function getDevice(): GPUDevice {
  if (active?.shared) return active.shared.device;
  const remedy = active ? "the CPU backend has none; call await setBackend('webgpu')" : 'call await ready()';
  throw new Error(`getDevice: there is no device: ${remedy} first.`);
}

/** Bytes in buffers kept for reuse. */
export const pooledBytes = (): number => active?.pooledBytes ?? 0;
