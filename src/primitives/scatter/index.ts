/** Writes updates into a copy of a base. The inputs are the base, row-major positions in it, and the updates. */

import { widen } from '../../engine/basics/dtype.js';
import { LONGEST_SERIAL_SCATTER } from '../../engine/basics/tuning.js';
import type { Node } from '../../engine/graph/node.js';
import type { Program } from '../../engine/plan/program.js';
import { wholeOf } from '../../engine/plan/space.js';
import { buffered, concat } from '../concat/index.js';
import { constant, makeNode } from '../constant/index.js';
import { write } from '../elementwise/kernel.js';
import type { Combiner } from '../folds.js';
import { joinOps } from '../folds.js';
import { pick } from '../gather/index.js';
import { iota } from '../iota/index.js';
import { cast, toBits } from '../map/basic.js';
import { map } from '../map/index.js';
import type { Primitive } from '../primitive.js';
import { search } from '../search/index.js';
import { segments } from '../segments/index.js';
import { sort } from '../sort/index.js';
import { reshape, view } from '../view/index.js';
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

/** Where no atomic can join them, updates are sorted by their position, and each position gets the fold of its run. */
export function combineInRuns(combiner: Combiner, base: Node, positions: Node, updates: Node): Node {
  const { size } = updates;
  const keys = reshape(toBits(positions), [size]);
  const order = sort(keys, iota([size]), 0);
  const sorted = buffered(pick(keys, order));
  // Only the last of a run has a segment that is not empty.
  const starts = concat([search(sorted, sorted, false), constant(size, 'int32', [1])], 0);
  const isLast = map(
    'less',
    ...[0, 1].map((offset) => view(starts, { shape: [size], strides: [1], offset })),
  );
  const places = map('where', isLast, cast(sorted, 'int32'), constant(-1, 'int32'));
  const totals = segments(combiner, starts, pick(updates, order));
  const joined = map(joinOps[combiner], pick(base, map('maximum', places, constant(0, 'int32'))), totals);
  return scatter('setDistinct', base, places, joined);
}

/** `base` with each update joined in at its row-major position. A negative position drops its update. */
export function scatter(mode: WriteMode, base: Node, positions: Node, updates: Node): Node {
  if (updates.size === 0) return base;
  // Atomics work on whole words, so bytes are combined as int32.
  const wide = mode.startsWith('set') ? base.dtype : widen(base.dtype);
  const inputs = [cast(base, wide), positions, cast(updates, wide)] as const;
  const isManyFactors =
    mode === 'mul' && wide !== 'float16' && updates.size > LONGEST_SERIAL_SCATTER && base.size > 0;
  return cast(
    isManyFactors
      ? combineInRuns(mode, ...inputs)
      : makeNode(scatterPrimitive, mode, base.shape, wide, inputs),
    base.dtype,
  );
}
