/** Keeps chosen values. The inputs are the number chosen up to the end of each block, the bools that choose, and the values. */

import type { Node } from '../../engine/graph/node.js';
import type { Program } from '../../engine/plan/program.js';
import { wholeOf } from '../../engine/plan/space.js';
import { makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { noKey } from '../primitive.js';
import { reshape } from '../view/index.js';
import { runCompact } from './cpu.js';
import { launchCompact } from './webgpu.js';

/** Fills the output with the values that `load` chooses. `ends` says where the share of each block ends. */
export interface CompactSpec {
  readonly ends: Program;
  readonly load: Program;
}

const compactPrimitive: Primitive<undefined, CompactSpec> = {
  name: 'compact',
  key: noKey,
  cost: ({ inputs, size }) => inputs[1].size / size,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: ({ inputs: [ends, ...rest] }) => [
      [{ nodes: [ends] }, { nodes: rest, skips: true, rowMajor: true }],
    ],
  },
  kernels({ inputs: [counts, ...rest] }, newKernel) {
    const builder = newKernel();
    const ends = builder.load([counts], wholeOf(counts));
    return [
      builder.finish<CompactSpec>(compactPrimitive, 'compact', {
        ends,
        load: builder.load(rest, wholeOf(rest[0])),
      }),
    ];
  },
  webgpu: launchCompact,
  cpu: runCompact,
  accumulates: false,
  // Its count is awaited, which a function being differentiated cannot do.
  gradient: () => undefined,
};

/** The `count` values that `chosen` marks, in row-major order. `ends` counts them up to the end of each block. */
export const compact = (ends: Node, chosen: Node, values: Node, count: number): Node =>
  makeNode(compactPrimitive, undefined, [count], values.dtype, [ends, chosen, reshape(values, chosen.shape)]);
