/**
 * Greedy suppression of boxes that overlap a better one. The inputs are the boxes' indices, best first and then -1 for those that do
 * not compete, and in that order their corners: the two least coordinates and the two greatest. The result has the indices that are
 * kept, then zeros, and last their count.
 */

import type { Node } from '../../engine/graph/node.js';
import type { Program } from '../../engine/plan/program.js';
import { rowsOf, wholeOf } from '../../engine/plan/space.js';
import { makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { runSuppression } from './cpu.js';
import { launchSuppression } from './webgpu.js';

/** Keeps up to `most` boxes, of which no two have an intersection over union of `threshold` or more. */
export interface SuppressionSpec {
  readonly threshold: number;
  readonly most: number;
  readonly indices: Program;
  /** Its groups are the boxes and their four coordinates. */
  readonly corners: Program;
}

const suppressionPrimitive: Primitive<number, SuppressionSpec> = {
  name: 'suppression',
  key: String,
  cost: ({ inputs }) => inputs[0].size,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: ({ inputs, size }) => [
      inputs.map((input) => ({ nodes: [input], visits: input.size * size, skips: true })),
    ],
  },
  kernels({ params: threshold, inputs: [indices, corners], size }, newKernel) {
    const builder = newKernel();
    const spec: SuppressionSpec = {
      threshold,
      most: size - 1,
      indices: builder.load([indices], wholeOf(indices)),
      corners: builder.load([corners], rowsOf(corners, 1)),
    };
    return [builder.finish(suppressionPrimitive, 'suppression', spec)];
  },
  webgpu: launchSuppression,
  cpu: runSuppression,
  accumulates: false,
  gradient: () => undefined,
};

/** The indices that are kept, then zeros, and last their count. There is at least one box. */
export const suppress = (indices: Node, corners: Node, most: number, threshold: number): Node =>
  makeNode(suppressionPrimitive, threshold, [most + 1], 'int32', [indices, corners]);
