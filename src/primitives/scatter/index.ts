/** Writes updates into a copy of a base. The inputs are the base, row-major positions in it, and the updates. */

import { widen } from '../../engine/basics/dtype.js';
import type { Node } from '../../engine/graph/node.js';
import type { Program } from '../../engine/plan/program.js';
import { wholeOf } from '../../engine/plan/space.js';
import { makeNode } from '../constant/index.js';
import { write } from '../elementwise/kernel.js';
import type { Combiner } from '../folds.js';
import { cast } from '../map/index.js';
import type { Primitive } from '../primitive.js';
import { runScatter } from './cpu.js';
import { scatterGradient } from './gradient.js';
import { launchScatter } from './webgpu.js';

/** How a scatter writes. With `set` the last of repeated positions wins; `setDistinct` promises that none repeats. */
export type WriteMode = Combiner | 'set' | 'setDistinct';

/** Joins the updates into an output that already holds values. `load` gives a position and an update. */
export interface ScatterSpec {
  readonly mode: WriteMode;
  readonly load: Program;
}

const scatterPrimitive: Primitive<WriteMode, ScatterSpec> = {
  name: 'scatter',
  key: (mode) => mode,
  cost: ({ inputs, size }) => 1 + inputs[1].size / size,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: ({ inputs: [base, ...rest] }) => [[{ nodes: [base] }], [{ nodes: rest }]],
    bases: ({ inputs: [base] }) => [base],
  },
  kernels({ params: mode, inputs: [base, ...rest] }, newKernel) {
    const builder = newKernel();
    const spec: ScatterSpec = { mode, load: builder.load(rest, wholeOf(rest[0])) };
    return [write(newKernel(), base), builder.finish(scatterPrimitive, `scatter ${mode}`, spec)];
  },
  webgpu: launchScatter,
  cpu: runScatter,
  accumulates: true,
  gradient: scatterGradient,
};

/** `base` with each update joined in at its row-major position. A negative position drops its update. */
export function scatter(mode: WriteMode, base: Node, positions: Node, updates: Node): Node {
  if (updates.size === 0) return base;
  // Atomics work on whole words, so bytes are combined as int32.
  const wide = mode.startsWith('set') ? base.dtype : widen(base.dtype);
  const inputs = [cast(base, wide), positions, cast(updates, wide)];
  return cast(makeNode(scatterPrimitive, mode, base.shape, wide, inputs), base.dtype);
}
