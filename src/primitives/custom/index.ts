/**
 * A user's shader: a routine, which fuses nothing, with an output for each buffer that it writes. The inputs are the values that
 * the outputs start with, then those that it only reads.
 */
import type { ShaderCall } from '../../engine/backends/webgpu/launch.js';
import type { TypedArray } from '../../engine/basics/dtype.js';
import type { Node } from '../../engine/graph/node.js';
import { siblingsOf, underlying } from '../../engine/graph/node.js';
import { write } from '../elementwise/kernel.js';
import type { Primitive } from '../primitive.js';

/** One call of a user's shader. */
export interface CustomParams extends ShaderCall {
  /** Does the same on the host, if the user has said how. */
  readonly runOnHost?: (inputs: readonly TypedArray[], outputs: readonly TypedArray[]) => void;
}

const outputsOf = (node: Node): readonly Node[] => node.siblings as readonly Node[];
const bases = (node: Node): readonly Node[] => node.inputs.slice(0, outputsOf(node).length);
const buffers = (node: Node): readonly Node[] => node.inputs.slice(outputsOf(node).length);

const customPrimitive: Primitive<CustomParams, { readonly inputs: readonly number[] }> = {
  name: 'custom',
  key: ({ shader }) => shader.name,
  cost: () => 1,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: (node) => bases(node).map((base) => [{ nodes: [base] }]),
    bases,
    buffers,
  },
  kernels(node, newKernel) {
    const builder = newKernel();
    // One buffer may be given twice, and is then one input of the kernel.
    const inputs = buffers(node).map((input) => builder.input(input));
    return [
      ...bases(node).map((base, i) => write(newKernel(), base, undefined, outputsOf(node)[i])),
      builder.finish(customPrimitive, node.params.shader.name, { inputs }),
    ];
  },
  webgpu: ({ inputs }) => ({
    shaderCall(call) {
      const count = new Set(inputs).size;
      const resources = call.resources.map((given) =>
        typeof given === 'number' ? (inputs[given] ?? given - inputs.length + count) : given,
      );
      return { ...call, resources };
    },
  }),
  cpu(spec, { params: { runOnHost, shader }, inputs, outputs }) {
    if (!runOnHost)
      throw new Error(`${shader.name}: the CPU backend cannot run a shader. Give the kernel a cpu function.`);
    runOnHost(
      spec.inputs.map((position) => inputs[position]),
      outputs,
    );
  },
  needsDevice: ({ runOnHost }) => !runOnHost,
  accumulates: true,
  gradient: () => undefined,
};

/** Each of `written` after a user's shader has run on them. Nothing runs if one is empty. */
export const custom = (
  call: CustomParams,
  written: readonly Node[],
  readOnly: readonly Node[],
): readonly Node[] =>
  written.some(({ size }) => size === 0)
    ? written
    : siblingsOf(written, customPrimitive, call, [...written, ...readOnly.map(underlying)]);
