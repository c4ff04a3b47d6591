/** The entry `tensorweft/glsl`. */
import { attribute, show, wrongType } from '../engine/basics/errors.js';
import type { KernelDefinition, KernelOp, OutputSpec } from '../tools/kernel/definition.js';
import { kernel } from '../tools/kernel/kernel.js';
import { toWgsl } from './translate.js';

/** What `kernel` takes, with GLSL in the place of WGSL. */
export interface GlslKernelDefinition<
  Outputs extends OutputSpec | readonly OutputSpec[] = OutputSpec | readonly OutputSpec[],
> extends Omit<KernelDefinition<Outputs>, 'wgsl' | 'entryPoint'> {
  /** A compute shader for Vulkan, with its uniforms in blocks or push constants. The version defaults to 450. */
  glsl: string;
}

/** Makes an op of a GLSL compute shader, as `kernel` does of WGSL. It needs the packages `@webgpu/glslang` and `naga-wasm`. */
export async function glslKernel<const Outputs extends OutputSpec | readonly OutputSpec[] = OutputSpec>(
  definition: GlslKernelDefinition<Outputs>,
): Promise<KernelOp<Outputs>> {
  try {
    if (typeof definition?.glsl !== 'string')
      throw wrongType(`glsl must be the source of a compute shader, got ${show(definition?.glsl)}.`);
    const { glsl, ...rest } = definition;
    return kernel({ ...rest, wgsl: await toWgsl(glsl) });
  } catch (error) {
    throw attribute('glslKernel', error);
  }
}
