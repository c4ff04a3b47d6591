/** Which backend runs, and the ways to start or change it. */

import type { Backend, BackendName } from '../backend/backend.js';
import { cpuBackend } from '../backend/cpu/backend.js';
import { WebGpuBackend } from '../backend/webgpu/backend.js';
import { requestDevice } from '../backend/webgpu/device.js';
import type { TuningName } from '../backend/webgpu/tuning.js';
import { oneOf, options } from '../core/arguments.js';
import { attribute, show, wrongType } from '../core/errors.js';

declare global {
  // Empty, so that the declarations compile without @webgpu/types, and merge with it where it is installed.
  interface GPUDevice {}
  interface GPUBuffer {}
}

/** The options of `ready`. */
export interface ReadyOptions {
  /** A device to use in place of a new one, to share buffers with other WebGPU code. */
  device?: GPUDevice;
  /** The kind of adapter to shape the kernels for. By default it follows the adapter. */
  tuning?: TuningName;
}

let active: Backend | undefined;
// It outlives a switch to the CPU, so that a switch back finds its pipelines.
let gpu: WebGpuBackend | undefined;
let tuningOverride: TuningName | undefined;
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

function forget(lost: WebGpuBackend): void {
  if (gpu === lost) gpu = undefined;
  if (active === lost) active = undefined;
}

async function openGpu(device?: GPUDevice): Promise<WebGpuBackend> {
  if (!gpu || (device && device !== gpu.device))
    gpu = new WebGpuBackend(device ?? (await requestDevice()), forget);
  gpu.tuningOverride = tuningOverride;
  return gpu;
}

async function activate(next: Backend): Promise<void> {
  if (next !== active) await active?.retire();
  active = next;
}

function fallBack(cause: Error): Backend {
  console.warn(`tensorweft: using the CPU backend, because ${cause.message}.`);
  return cpuBackend;
}

/**
 * Starts a backend: WebGPU if there is an adapter, else the CPU, with a warning that says why. Optional, as the
 * first read does it. After the device is lost it starts anew.
 */
export function ready(settings?: ReadyOptions): Promise<void> {
  if (settings === undefined && currentBackend()) return Promise.resolve();
  return change('ready', async () => {
    const { device, tuning } = options(settings, ['device', 'tuning']);
    if (device !== undefined && typeof device?.createBuffer !== 'function') {
      throw wrongType(`device must be a GPUDevice, got ${show(device)}.`);
    }
    if (tuning !== undefined) tuningOverride = oneOf('tuning', tuning, ['hardware', 'software']);
    if (gpu) gpu.tuningOverride = tuningOverride;
    if (device) await activate(await openGpu(device));
    else active ??= await openGpu().catch(fallBack);
  });
}

/** Changes the backend. Live tensors stay usable. It rejects with the cause, and never falls back. */
export function setBackend(name: BackendName): Promise<void> {
  return change('setBackend', async () => {
    if (oneOf('the backend', name, ['webgpu', 'cpu']) === 'cpu') return activate(cpuBackend);
    const opened = await openGpu().catch((cause: Error) => {
      throw new Error(`setBackend: WebGPU is not available, because ${cause.message}.`, { cause });
    });
    return activate(opened);
  });
}

/** The name of the backend, or `undefined` until one has started. */
export const getBackend = (): BackendName | undefined => active?.name;

/** The device that tensors live on. It throws unless the WebGPU backend has started. */
export function getDevice(): GPUDevice {
  if (gpu && gpu === active) return gpu.device;
  const remedy = active ? "the CPU backend has none; call await setBackend('webgpu')" : 'call await ready()';
  throw new Error(`getDevice: there is no device: ${remedy} first.`);
}

/** @internal The WebGPU backend, if it takes work now. */
export const currentGpu = (): WebGpuBackend | undefined => (gpu === currentBackend() ? gpu : undefined);

/** Bytes in buffers kept for reuse. */
export const pooledBytes = (): number => active?.pooledBytes ?? 0;
