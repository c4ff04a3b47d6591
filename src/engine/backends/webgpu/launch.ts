/** What a primitive tells the WebGPU backend to do for a kernel. */

import type { DType } from '../../basics/dtype.js';
import type { Tuning } from '../../basics/tuning.js';
import type { Operation } from '../../graph/primitive.js';
import type { BufferType } from '../../plan/kernel.js';
import type { Shader } from './codegen/shader.js';

/** What the shaders are generated for. */
export interface Target {
  readonly tuning: Tuning;
  /** Whether the adapter's float division is correctly rounded, as a CPU's is. Such an adapter contracts no products either. */
  readonly exactDivision: boolean;
  /** How many rounds one thread's loops may take in one dispatch. */
  readonly maxLoopRounds: number;
  /** The bytes of the largest buffer. */
  readonly maxBytes: number;
}

/** One dispatch. Every pass of a shader has the same parameter names, which the shader reads from `u`. */
export interface Pass {
  readonly threads: number;
  readonly parameters: Readonly<Record<string, number>>;
  /** Its multiply-adds, where they are far more than its elements. */
  readonly work?: number;
  /** The steps that a thread takes one after another, where they are many. */
  readonly serialSteps?: number;
}

/** The array `scratch`, which a kernel's passes share. */
export interface Scratch {
  /** The WGSL type of an element. */
  readonly type: string;
  readonly bytes: number;
  /** Whether it must start as zeros. */
  readonly zeroed?: boolean;
}

/** An algorithm's files, and how to run them. */
export interface Schedule {
  readonly files: readonly string[];
  readonly workgroupSize: number;
  readonly passes: readonly Pass[];
  readonly scratch?: Scratch;
  /** Whether it has barriers even on a software adapter. */
  readonly hasBarriers?: boolean;
}

/** Everything needed to run one shader. Bindings: uniforms, the inputs, the outputs, then scratch and flags if used. */
export interface Launch extends Omit<Schedule, 'files'> {
  /** Equal for equal sources, and quicker to get. */
  readonly key: string;
  readonly source: () => string;
  /** How many of the kernel's inputs it binds: all of them, or none. */
  readonly inputs: number;
  /** The words of the uniform struct that follow the position of the flags and a pass's parameters. */
  readonly uniforms: readonly number[];
  /** Which of those words holds which of the call's scalars. */
  readonly scalars: readonly { readonly word: number; readonly index: number; readonly dtype: DType }[];
  /** For each flag, which of the call's checks it is for. One with witnesses has a flag for each of them too. */
  readonly checks: readonly number[];
}

/** Bytes to copy from the kernel's one input, or with no `from` to set to zero. */
export interface Transfer {
  readonly from?: number;
  readonly to: number;
  readonly bytes: number;
}

/** A buffer that a shader declares. */
export interface ShaderBinding {
  readonly group: number;
  readonly binding: number;
  readonly access: 'uniform' | 'read-only-storage' | 'storage';
}

/** A whole compute shader, which declares its own bindings. */
export interface WholeShader {
  readonly name: string;
  readonly wgsl: string;
  readonly entryPoint: string;
  readonly bindings: readonly ShaderBinding[];
}

/** One dispatch of a whole shader. */
export interface ShaderCall {
  readonly shader: WholeShader;
  /** For each binding: the words of a uniform, or a position among the kernel's inputs and then its outputs. */
  readonly resources: readonly (Uint32Array | number)[];
  readonly workgroups: readonly number[];
}

/** Generated shaders in order, which share one scratch space; a buffer command; or the shader that a node's params bring. */
export type Work<Params = unknown> =
  | { readonly launches: readonly Launch[]; readonly note?: string }
  | { readonly transfer: Transfer }
  | { shaderCall(params: Params): ShaderCall };

/** What a primitive generates a kernel's shaders with. */
export interface ShaderFactory {
  readonly target: Target;
  readonly output: BufferType;
  /** A new shader. One that `isGeneric` binds no inputs, and so can serve many kernels. */
  shader(isGeneric?: boolean): Shader;
}

/** The WebGPU backend's part of a primitive. */
export interface RunsOnWebGpu<Params = unknown, Spec = unknown> extends Operation<Params> {
  /** The work of one of its kernels. It is asked once for each kernel and profile. */
  webgpu(spec: Spec, factory: ShaderFactory): Work<Params>;
}

/** The number of dispatches. */
export const countPasses = (launches: readonly Launch[]): number =>
  launches.reduce((count, { passes }) => count + passes.length, 0);
