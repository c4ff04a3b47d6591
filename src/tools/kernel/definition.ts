/** What users say about their own kernels. */
import type { DType, TypedArray } from '../../engine/basics/dtype.js';
import type { Shape } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import type { Uniforms } from './uniforms.js';

/** One result of a kernel: its shape, or an object with that and a dtype, such as a tensor to be like. */
export type OutputSpec = Shape | { readonly shape: Shape; readonly dtype?: DType };

/** How to call a compute shader. Each function gets the call's tensors. */
export interface KernelDefinition<
  Outputs extends OutputSpec | readonly OutputSpec[] = OutputSpec | readonly OutputSpec[],
> {
  /**
   * The shader. Its last `read_write` storage buffers are the outputs, and the others take the call's tensors in the order of
   * their bindings. Outputs start as zeros, or as copies of any further tensors.
   */
  wgsl: string;
  /** The name in errors and profiles. The default is `'kernel'`. */
  name?: string;
  /** The `@compute` function, if there are several. */
  entryPoint?: string;
  /** The result, or a list of results. By default there is one, with the shape of the first tensor. A dtype defaults to the binding's. */
  outputs?: (...inputs: Tensor[]) => Outputs;
  /** Values for the members of the uniform structs. An object at the end of a call adds to them. */
  uniforms?: Uniforms | ((...inputs: Tensor[]) => Uniforms);
  /** The workgroups along up to three axes. By default there are enough along x for an invocation for each element of the first output. */
  workgroups?: (...inputs: Tensor[]) => number | readonly number[];
  /** The same in JavaScript, for the CPU backend, prints and debug mode. It fills `outputs`, and leaves `inputs` as they are. */
  cpu?: (inputs: TypedArray[], outputs: TypedArray[], uniforms: Uniforms) => void;
}

/** A user's op: its tensors, and then perhaps an object of uniforms. */
export type KernelOp<Outputs = OutputSpec> = (
  ...args: (TensorLike | Uniforms)[]
) => Outputs extends OutputSpec ? Tensor : Tensor[];
