/** The WebGPU backend. Its code is loaded when it starts. */

import { invalid } from '../../basics/errors.js';
import type { TuningName } from '../../basics/tuning.js';
import { HOST_COPY_BYTES, MAX_INPUTS, MAX_POOLED_BYTES, tunings } from '../../basics/tuning.js';
import type { Storage } from '../../graph/storage.js';
import type { Kernel, KernelCall, Limits } from '../../plan/kernel.js';
import type { Backend, Explanation, SharedDevice } from '../backend.js';
import { GpuBatch } from './batch.js';
import { readThroughCanvas } from './canvas-read.js';
import { RESERVED_BINDINGS, Shader } from './codegen/shader.js';
import { cutsLoopsShort, isSoftware, requestDevice, targetFor } from './device.js';
import { DeviceState } from './device-state.js';
import type { RunsOnWebGpu, Target, Work } from './launch.js';
import { countPasses } from './launch.js';
import { sharedDevice } from './shared-device.js';

/** What there is for each tuning profile. */
interface Profile {
  readonly target: Target;
  readonly limits: Limits;
  readonly work: WeakMap<Kernel, Work>;
}

/** The user's choice of profile, which may change. Without one it follows the adapter. */
interface Preferences {
  readonly tuning?: TuningName;
}

/** Runs kernels on one device. */
class WebGpuBackend implements Backend {
  readonly name = 'webgpu';
  readonly isSynchronous = false;
  readonly state: DeviceState;
  readonly shared: SharedDevice;
  readonly stallFor: Backend['stallFor'];
  private readonly profiles: Partial<Record<TuningName, Profile>> = {};
  private readonly defaultTuning: TuningName;

  constructor(
    device: GPUDevice,
    private readonly preferences: Preferences,
  ) {
    const begin = (): GpuBatch => this.begin([]);
    this.state = new DeviceState(device);
    this.defaultTuning = isSoftware(device) ? 'software' : 'hardware';
    this.shared = sharedDevice(this.state, begin);
    // Deno has a canvas, but not one to draw on.
    if (typeof OffscreenCanvasRenderingContext2D !== 'undefined')
      this.stallFor = (storage) => readThroughCanvas(this.state, begin, storage);
  }

  get limits(): Limits {
    return this.profile.limits;
  }

  get pooledBytes(): number {
    return this.state.pool.bytes;
  }

  private get profile(): Profile {
    const { device, maxBytes } = this.state;
    const name = this.preferences.tuning ?? this.defaultTuning;
    this.profiles[name] ??= {
      target: targetFor(device, name, maxBytes),
      limits: {
        maxInputs: Math.min(device.limits.maxStorageBuffersPerShaderStage - RESERVED_BINDINGS, MAX_INPUTS),
        maxBytes,
        keepsLoopsApart: cutsLoopsShort(device),

        coalesces: tunings[name].cooperates,
      },
      work: new WeakMap(),
    };
    return this.profiles[name];
  }

  private workFor(kernel: Kernel): Work {
    const { target, work } = this.profile;
    let found = work.get(kernel);
    if (!found) {
      const { primitive, spec, inputs, outputs } = kernel;
      const shader = (isGeneric?: boolean): Shader => new Shader(target, isGeneric ? [] : inputs, outputs);
      found = (primitive as RunsOnWebGpu).webgpu(spec, { target, output: outputs[0], shader });
      work.set(kernel, found);
    }
    return found;
  }

  reserve(storage: Storage): boolean {
    if (storage.bytes > HOST_COPY_BYTES) storage.host = this.state.uploadArrays.take(storage);
    return !!storage.host;
  }

  begin(sources: Iterable<Storage>): GpuBatch {
    return new GpuBatch(this.state, (kernel) => this.workFor(kernel), sources);
  }

  explain({ kernel, params }: KernelCall): Explanation {
    const work = this.workFor(kernel);
    if ('transfer' in work) return { dispatches: 0 };
    if ('shaderCall' in work) return { dispatches: 1, wgsl: work.shaderCall(params).shader.wgsl };
    const { launches, note } = work;
    const wgsl = launches.map(({ source }) => source()).join('\n\n// The next shader.\n');
    return { dispatches: countPasses(launches), wgsl, ...(note && { note }) };
  }

  idle(): Promise<unknown> {
    return this.state.latest;
  }

  async retire(): Promise<void> {
    const { state } = this;
    // A read that ends meanwhile can push a spare host copy out, so only a look with no wait after it counts.
    for (;;) {
      const { latest } = state;
      await latest;
      let bytes = 0;
      const onlyHere = [...state.residents].filter(({ host, error }) => !host && !error);
      if (onlyHere.length === 0 && latest === state.latest) break;
      const part = onlyHere.filter((storage) => {
        bytes += storage.bytes;
        return bytes - storage.bytes < MAX_POOLED_BYTES;
      });
      const values = await this.begin([])
        .finish(part)
        .catch((error) => (state.lost ? [] : Promise.reject(error)));
      part.forEach((storage, i) => {
        if (state.residents.has(storage)) storage.host ??= values[i];
      });
    }
    for (const storage of state.residents) storage.dropDeviceCopy();
    state.pool.trim(0);
    state.uploadArrays.clear();
  }
}

// It outlives a switch to the CPU, so that a switch back finds its pipelines.
let opened: WebGpuBackend | undefined;

/** The backend on a user's device; or the one from before, or else one on a new device. `onLost` comes after the storages are told. */
export async function openBackend(
  source: GPUDevice | GPU,
  preferences: Preferences,
  onLost: (backend: Backend) => void,
): Promise<Backend> {
  const isNew = 'requestAdapter' in source;
  if (opened && !opened.state.lost && (isNew || source === opened.state.device)) return opened;
  const backend = new WebGpuBackend(isNew ? await requestDevice(source) : source, preferences);
  backend.state.device.lost.then((info) => {
    backend.state.abandon(info);
    onLost(backend);
  });
  // The news of a device that was lost before comes in a microtask.
  await undefined;
  if (backend.state.lost) throw invalid('the device is lost, so it needs to be replaced');
  opened = backend;
  return backend;
}
