/** Compiles shaders, off the thread and side by side. */

import { RecentlyUsed } from '../../basics/recently-used.js';
import { upTo } from '../../basics/shape.js';
import { CACHED_PIPELINES } from '../../basics/tuning.js';
import { activity } from '../activity.js';
import { COMPUTE_STAGE } from './flags.js';
import type { Launch, ShaderBinding, WholeShader } from './launch.js';

/** A shader that is compiled, or being compiled. */
export class Pipeline {
  readonly layouts: readonly GPUBindGroupLayout[];
  /** Why it cannot run. */
  error: Error | undefined;
  /** Whether it has run without an error. */
  isProven = false;
  private compiled: GPUComputePipeline | undefined;
  private readonly descriptor: GPUComputePipelineDescriptor;

  constructor(
    private readonly device: GPUDevice,
    shader: WholeShader,
    onSettled: () => void,
  ) {
    const { wgsl, entryPoint, bindings } = shader;
    activity.pipelinesCompiled++;
    // The pipeline's own promise reports a fault, which must not reach the device's user as an uncaptured error too.
    device.pushErrorScope('validation');
    // The layout is explicit, as an automatic one drops the bindings that a shader does not use.
    this.layouts = upTo(Math.max(...bindings.map(({ group }) => group)) + 1).map((group) =>
      device.createBindGroupLayout({
        entries: bindings
          .filter((each) => each.group === group)
          .map(({ binding, access }) => ({ binding, visibility: COMPUTE_STAGE, buffer: { type: access } })),
      }),
    );
    const module = device.createShaderModule({ code: wgsl });
    const layout = device.createPipelineLayout({ bindGroupLayouts: this.layouts });
    this.descriptor = { layout, compute: { module, entryPoint } };
    const compiling = device.createComputePipelineAsync(this.descriptor);
    const refusal = device.popErrorScope().catch(() => null);
    compiling
      .then(
        async (pipeline) => {
          const refused = await refusal;
          if (refused) throw refused;
          this.compiled = pipeline;
        },
        async (cause) => Promise.reject((await refusal) ?? cause),
      )
      .catch(async (cause) => {
        this.error = await compileError(module, shader, cause);
      })
      .then(onSettled);
  }

  get isSettled(): boolean {
    return !!(this.compiled ?? this.error);
  }

  /** The device's pipeline. If it is not compiled yet, this stalls for it. */
  get now(): GPUComputePipeline {
    return this.compiled ?? this.device.createComputePipeline(this.descriptor);
  }
}

async function compileError(
  module: GPUShaderModule,
  { name, wgsl }: WholeShader,
  cause: Error,
): Promise<Error> {
  const info = await module.getCompilationInfo().catch(() => undefined);
  const found = [...(info?.messages ?? [])].find(({ type }) => type === 'error');
  const line =
    found && `, at line ${found.lineNum}: ${found.message}\n${wgsl.split('\n')[found.lineNum - 1] ?? ''}`;
  return new Error(`${name}: the WGSL does not compile${line ?? `: ${cause.message}`}`, { cause });
}

/** Compiles each shader once, and forgets the least recently used. */
export class PipelineCache {
  private readonly generated = new RecentlyUsed<string, Pipeline>(CACHED_PIPELINES);
  private readonly whole = new WeakMap<WholeShader, Pipeline>();

  /** `onSettled` is called whenever a compilation has ended. */
  constructor(
    private readonly device: GPUDevice,
    private readonly onSettled: () => void,
  ) {}

  /** The pipeline for `launch` of the kernel `name`, with this many writable storage bindings. */
  forLaunch(launch: Launch, name: string, writable: number): Pipeline {
    const { inputs, key, source } = launch;
    return this.generated.get(key, () => {
      const bindings = upTo(1 + inputs + writable).map(
        (binding): ShaderBinding => ({
          group: 0,
          binding,
          access: binding === 0 ? 'uniform' : binding <= inputs ? 'read-only-storage' : 'storage',
        }),
      );
      return new Pipeline(
        this.device,
        { name, wgsl: source(), entryPoint: 'main', bindings },
        this.onSettled,
      );
    });
  }

  /** The pipeline for a whole shader. */
  forWhole(shader: WholeShader): Pipeline {
    const found = this.whole.get(shader) ?? new Pipeline(this.device, shader, this.onSettled);
    this.whole.set(shader, found);
    return found;
  }
}
