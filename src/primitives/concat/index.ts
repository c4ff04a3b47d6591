/** Joins its inputs along the axis in its params. Each is written into its part of the output. */

import { rowMajor, sliceAxis } from '../../engine/basics/layout.js';
import { replaced } from '../../engine/basics/lists.js';
import type { Node } from '../../engine/graph/node.js';
import { underlying } from '../../engine/graph/node.js';
import { makeNode } from '../constant/index.js';
import { runWrite } from '../elementwise/cpu.js';
import type { WriteSpec } from '../elementwise/kernel.js';
import { write } from '../elementwise/kernel.js';
import { launchWrite } from '../elementwise/webgpu.js';
import type { Primitive } from '../primitive.js';

/** Where each of `parts` starts along `axis`. */
function startsOf(parts: readonly Node[], axis: number): number[] {
  let end = 0;
  return parts.map(({ shape }) => {
    end += shape[axis];
    return end - shape[axis];
  });
}

const concatPrimitive: Primitive<number, WriteSpec> = {
  name: 'concat',
  key: String,
  cost: () => 1,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: ({ inputs }) => inputs.map((part) => [{ nodes: [part] }]),
  },
  kernels({ params: axis, inputs, shape }, newKernel) {
    if (inputs.length === 1) return [write(newKernel(), inputs[0])];
    return startsOf(inputs, axis).map((start, i) =>
      write(newKernel(), inputs[i], sliceAxis(rowMajor(shape), axis, start, inputs[i].shape[axis])),
    );
  },
  webgpu: launchWrite,
  cpu: runWrite,
  accumulates: false,
  gradient: ({ params: axis, inputs, g }, { stretch }) =>
    inputs.length === 1
      ? [g]
      : startsOf(inputs, axis).map((start, i) => stretch(g, axis, start, inputs[i].shape[axis])),
};

/** Joins parts of one dtype along `axis`. */
export function concat(parts: readonly Node[], axis: number): Node {
  const filled = parts.filter((part) => part.size > 0);
  if (filled.length === 1) return filled[0];
  const length = parts.reduce((sum, part) => sum + part.shape[axis], 0);
  return makeNode(concatPrimitive, axis, replaced(parts[0].shape, axis, length), parts[0].dtype, filled);
}

/** The same values, which get a buffer of their own however cheap they are to compute. */
export const buffered = (source: Node): Node =>
  underlying(source).storage ? source : makeNode(concatPrimitive, 0, source.shape, source.dtype, [source]);
