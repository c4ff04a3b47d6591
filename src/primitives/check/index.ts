/**
 * Indices against their bound: a bad one spoils the result and reads as 0. The inputs are the indices, and for a scalar any
 * uint32 witnesses, whose values go into the error.
 */

import type { Node } from '../../engine/graph/node.js';
import type { IndexCheck } from '../../engine/plan/program.js';
import { makeNode } from '../constant/index.js';
import { runWrite } from '../elementwise/cpu.js';
import type { WriteSpec } from '../elementwise/kernel.js';
import { writeItself } from '../elementwise/kernel.js';
import { launchWrite } from '../elementwise/webgpu.js';
import type { Primitive } from '../primitive.js';

/** See the file's header. */
export const checkPrimitive: Primitive<IndexCheck, WriteSpec> = {
  name: 'check',
  key: ({ bound, fromEnd }) => `${bound} ${fromEnd}`,
  cost: () => 1,
  fusion: {
    kind: 'elementwise',
    needsEveryElement: true,
    emit: (node, builder, place) =>
      builder.emitCheck(
        node,
        node.inputs.map((input) => builder.value(input, place)),
      ),
  },
  kernels: writeItself,
  webgpu: launchWrite,
  cpu: runWrite,
  accumulates: false,
  gradient: () => undefined,
};

/** Integer `indices` as in-range int32. The check runs in whichever kernel computes them. */
export const checked = (indices: Node, check: IndexCheck, witnesses: readonly Node[] = []): Node =>
  makeNode(checkPrimitive, check, indices.shape, 'int32', [indices, ...witnesses]);
