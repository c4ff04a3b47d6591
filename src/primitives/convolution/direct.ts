/** Folds each window of its first input, weighted by the second unless it takes the largest. The padding is never stored. */

import { rowMajor } from '../../engine/basics/layout.js';
import type { Shape } from '../../engine/basics/shape.js';
import { Node } from '../../engine/graph/node.js';
import type { Program, Store } from '../../engine/plan/program.js';
import type { Space } from '../../engine/plan/space.js';
import type { Primitive } from '../primitive.js';
import { runWindows } from './cpu.js';
import type { Windows } from './sliding.js';
import { keyOf } from './sliding.js';
import { launchWindows } from './webgpu.js';

interface DirectParams extends Windows {
  /** Whether the kernel loads each pixel just once, so that any work may fuse into that load. */
  readonly loadsOnce: boolean;
}

/** Each program has four groups of one axis. A depthwise filter is `[height, width, 1, channels]`. */
export interface WindowsSpec extends Windows {
  readonly image: Program;
  readonly filter?: Program;
  readonly store: Store;
}

function axisByAxis({ shape }: Node): Space {
  const walk = rowMajor(shape);
  const strides = walk.strides.map((stride, axis) => (shape[axis] > 1 ? stride : 0));
  return { groups: shape.map((length) => [length]), walk: { ...walk, strides } };
}

const windowsPrimitive: Primitive<DirectParams, WindowsSpec> = {
  name: 'windows',
  key: keyOf,
  cost: () => 1,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: true,
    loads: ({ inputs, params }) => [
      inputs.map((input, i) => ({
        nodes: [input],
        visits: params.loadsOnce && i === 0 ? undefined : Infinity,
        skips: true,
        rowMajor: true,
      })),
    ],
  },
  kernels(node, newKernel) {
    const { fold, sliding } = node.params;
    const builder = newKernel();
    const [image, filter] = node.inputs.map((input) => builder.load([input], axisByAxis(input)));
    const spec: WindowsSpec = { fold, sliding, image, filter, store: builder.store(axisByAxis(node)) };
    return [builder.finish(windowsPrimitive, `windows ${fold}`, spec)];
  },
  webgpu: launchWindows,
  cpu: runWindows,
  accumulates: true,
  // Only the planner makes it.
  gradient: () => undefined,
};

/** The float32 results, of `shape`. */
export const foldDirectly = (params: DirectParams, shape: Shape, inputs: readonly Node[]): Node =>
  new Node(shape, 'float32', windowsPrimitive, params, inputs);
