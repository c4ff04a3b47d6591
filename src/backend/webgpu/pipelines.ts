import type { ShaderBinding, UserShader } from '../../graph/primitive.js';
import { activity } from '../activity.js';
import type { Launch } from './codegen/shader.js';
import { COMPUTE_STAGE } from './flags.js';
import { RecentlyUsed } from './recently-used.js';

/** A program that keeps making new expressions must not keep every pipeline. */
const MAX_PIPELINES = 1024;

/** A compiled shader and the layout of each group of its bindings. */
export interface Pipeline {
  readonly module: GPUShaderModule;
  readonly pipeline: GPUComputePipeline;
  readonly layouts: readonly GPUBindGroupLayout[];
}

/** A user's shader, compiled, with the error in its source if there is one. */
export interface UserPipeline extends Pipeline {
  readonly complaint: Promise<Error | undefined>;
}

async function complaintAbout(
  module: GPUShaderModule,
  { name, wgsl }: UserShader,
): Promise<Error | undefined> {
  const found = [...(await module.getCompilationInfo()).messages].find(({ type }) => type === 'error');
  if (!found) return undefined;
  const { lineNum, message } = found;
  return new Error(
    `${name}: the WGSL does not compile, at line ${lineNum}: ${message}\n${wgsl.split('\n')[lineNum - 1] ?? ''}`,
  );
}

/** Compiles each shader once, and forgets the least recently used. */
export class PipelineCache {
  private readonly generated = new RecentlyUsed<Pipeline>(MAX_PIPELINES);
  private readonly users = new WeakMap<UserShader, UserPipeline>();

  constructor(private readonly device: GPUDevice) {}

  /** The pipeline for `launch`, with this many writable storage bindings. */
  forLaunch(launch: Launch, outputs: number): Pipeline {
    const { inputs } = launch;
    const bindings = (): ShaderBinding[] =>
      Array.from({ length: 1 + inputs + outputs }, (_, binding) => ({
        group: 0,
        binding,
        access: binding === 0 ? 'uniform' : binding <= inputs ? 'read-only-storage' : 'storage',
      }));
    return this.generated.get(launch.key, () => this.compile(launch.source(), 'main', bindings()));
  }

  /** The pipeline for a user's shader. */
  forUser(shader: UserShader): UserPipeline {
    let found = this.users.get(shader);
    if (!found) {
      const compiled = this.compile(shader.wgsl, shader.entryPoint, shader.bindings);
      found = { ...compiled, complaint: complaintAbout(compiled.module, shader) };
      this.users.set(shader, found);
    }
    return found;
  }

  private compile(code: string, entryPoint: string, bindings: readonly ShaderBinding[]): Pipeline {
    const { device } = this;
    // The layout is explicit, as an automatic one drops the bindings that a shader does not use.
    const layouts = Array.from(
      { length: Math.max(...bindings.map(({ group }) => group)) + 1 },
      (_, group) => {
        const own = bindings.filter((each) => each.group === group);
        return device.createBindGroupLayout({
          entries: own.map(({ binding, access }) => ({
            binding,
            visibility: COMPUTE_STAGE,
            buffer: { type: access },
          })),
        });
      },
    );
    const module = device.createShaderModule({ code });
    const layout = device.createPipelineLayout({ bindGroupLayouts: layouts });
    activity.pipelinesCompiled++;
    return {
      module,
      layouts,
      pipeline: device.createComputePipeline({ layout, compute: { module, entryPoint } }),
    };
  }
}
