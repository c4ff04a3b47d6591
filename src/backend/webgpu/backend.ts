/** The WebGPU backend. */
import type { Storage } from '../../graph/storage.js';
import type { Kernel, Limits } from '../../plan/kernel.js';
import type { Backend } from '../backend.js';
import { GpuBatch } from './batch.js';
import type { Output } from './codegen/functions.js';
import { RESERVED_BINDINGS } from './codegen/shader.js';
import { cutsLoopsShort, isSoftware, maxLoopRoundsOn } from './device.js';
import { DeviceState } from './device-state.js';
import { countPasses, transferFor } from './kernels/launch.js';
import { LaunchCache } from './launch-cache.js';
import { type TuningName, tunings } from './tuning.js';

/** Some adapters allow hundreds of bindings, which would only make huge shaders. */
const MAX_INPUTS = 16;

/** Runs kernels on one device. */
export class WebGpuBackend implements Backend {
  readonly name = 'webgpu';
  readonly limits: Limits;
  /** The user's choice of profile. Without one it follows the adapter. */
  tuningOverride: TuningName | undefined;
  private readonly state: DeviceState;
  private readonly caches: Partial<Record<TuningName, LaunchCache>> = {};
  private readonly software: boolean;
  private readonly maxLoopRounds: number;

  /** `onLost` is called once the device is gone and every storage has been told. */
  constructor(
    readonly device: GPUDevice,
    onLost: (backend: WebGpuBackend) => void,
  ) {
    this.state = new DeviceState(device);
    this.software = isSoftware(device);
    this.maxLoopRounds = maxLoopRoundsOn(device);
    const maxInputs = Math.min(device.limits.maxStorageBuffersPerShaderStage - RESERVED_BINDINGS, MAX_INPUTS);
    this.limits = { maxInputs, maxBytes: this.state.maxBytes, keepsLoopsApart: cutsLoopsShort(device) };
    device.lost.then((info) => {
      this.abandon(info);
      onLost(this);
    });
  }

  get pooledBytes(): number {
    return this.state.pool.bytes;
  }

  private get launches(): LaunchCache {
    const name = this.tuningOverride ?? (this.software ? 'software' : 'hardware');
    this.caches[name] ??= new LaunchCache({
      tuning: tunings[name],
      exactDivision: this.software && name === 'software',
      maxLoopRounds: this.maxLoopRounds,
    });
    return this.caches[name];
  }

  begin(sources: Iterable<Storage>): GpuBatch {
    return new GpuBatch(this.state, this.launches, sources);
  }

  explain(kernel: Kernel, output: Output): { dispatches: number; wgsl?: string } {
    if (kernel.kind === 'custom') return { dispatches: 1, wgsl: kernel.call.shader.wgsl };
    if (transferFor(kernel, output)) return { dispatches: 0 };
    const launches = this.launches.launchesFor(kernel, output);
    return {
      dispatches: countPasses(launches),
      wgsl: launches.map(({ source }) => source()).join('\n\n// The next shader.\n'),
    };
  }

  idle(): Promise<unknown> {
    return this.state.latest;
  }

  /** Whether work under way may yet turn out to have had a bad index. */
  get isUnchecked(): boolean {
    return this.state.unchecked > 0;
  }

  async retire(): Promise<void> {
    const { residents, pool } = this.state;
    const onlyHere = [...residents].filter(({ host }) => !host);
    const values = await this.begin([]).finish(onlyHere);
    onlyHere.forEach((storage, i) => {
      if (residents.has(storage)) storage.host = values[i];
    });
    for (const storage of residents) storage.dropDeviceCopy();
    pool.trim(0);
  }

  private abandon({ reason, message }: GPUDeviceLostInfo): void {
    const { state } = this;
    state.lost = new Error(
      `the WebGPU device was lost (${message || reason}), and these values with it. ` +
        'Call await ready() for a new device, and make the tensor again.',
    );
    state.pool.close();
    for (const storage of state.residents) {
      if (!storage.host) storage.error ??= state.lost;
      storage.dropDeviceCopy();
    }
  }
}
