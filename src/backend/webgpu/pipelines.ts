import { activity } from '../activity.js';
import type { Launch } from './codegen/shader.js';
import { COMPUTE_STAGE } from './flags.js';

/** A program that keeps making new expressions must not keep every pipeline. */
const MAX_PIPELINES = 1024;

/** A compiled shader and the layout of its bindings. */
export interface Pipeline {
  readonly pipeline: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
}

/** Compiles each shader once, and forgets the least recently used. */
export class PipelineCache {
  private readonly pipelines = new Map<string, Pipeline>();

  constructor(private readonly device: GPUDevice) {}

  /** The pipeline for `launch`, with this many read-only and writable storage bindings. */
  get(launch: Launch, inputs: number, outputs: number): Pipeline {
    const found = this.pipelines.get(launch.key) ?? this.compile(launch.source(), inputs, outputs);
    this.pipelines.delete(launch.key);
    this.pipelines.set(launch.key, found);
    if (this.pipelines.size > MAX_PIPELINES)
      this.pipelines.delete(this.pipelines.keys().next().value as string);
    return found;
  }

  private compile(code: string, inputs: number, outputs: number): Pipeline {
    const { device } = this;
    // The layout is explicit, as an automatic one drops the bindings that a shader does not use.
    const entries = Array.from({ length: 1 + inputs + outputs }, (_, binding): GPUBindGroupLayoutEntry => {
      const type = binding === 0 ? 'uniform' : binding <= inputs ? 'read-only-storage' : 'storage';
      return { binding, visibility: COMPUTE_STAGE, buffer: { type } };
    });
    const layout = device.createBindGroupLayout({ entries });
    const pipeline = device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ code }), entryPoint: 'main' },
    });
    activity.pipelinesCompiled++;
    return { pipeline, layout };
  }
}
