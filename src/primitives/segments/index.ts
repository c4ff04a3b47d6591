/** Folds the values between splits. The inputs are splits `[rows + 1]` that rise from 0 to `n`, and values `[n, …columns]`. */

import { rowMajor } from '../../engine/basics/layout.js';
import { otherAxes } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { Program, Store } from '../../engine/plan/program.js';
import type { Space } from '../../engine/plan/space.js';
import { spaceOf, wholeOf } from '../../engine/plan/space.js';
import { constant, makeNode } from '../constant/index.js';
import type { Combiner } from '../folds.js';
import { neutralValue } from '../folds.js';
import type { Primitive } from '../primitive.js';
import { probedThenRest } from '../primitive.js';
import { withSpecialReducers } from '../reduce/special-reducers.js';
import { runSegments } from './cpu.js';
import { segmentsGradient } from './gradient.js';
import { launchSegments } from './webgpu.js';

/** Folds `load` (groups: entries, columns) between neighbouring `splits`, for `store` (rows, columns). */
export interface SegmentsSpec {
  readonly combiner: Combiner;
  readonly splits: Program;
  readonly load: Program;
  readonly store: Store;
}

const tableOf = ({ shape }: Node): Space => spaceOf(rowMajor(shape), [0], otherAxes(shape, [0]));

const segmentsPrimitive: Primitive<Combiner, SegmentsSpec> = {
  name: 'segments',
  key: (combiner) => combiner,
  cost: ({ inputs, size }) => 1 + inputs[1].size / size,
  fusion: { kind: 'algorithm', takesEpilogue: true, loads: probedThenRest },
  kernels(node, newKernel) {
    const {
      params: combiner,
      inputs: [bounds, values],
    } = node;
    const builder = newKernel();
    const splits = builder.load([bounds], wholeOf(bounds));
    const load = builder.load([values], tableOf(values));
    const spec: SegmentsSpec = { combiner, splits, load, store: builder.store(tableOf(node)) };
    return [builder.finish(segmentsPrimitive, `segments ${combiner}`, spec)];
  },
  webgpu: withSpecialReducers(launchSegments),
  cpu: runSegments,
  accumulates: true,
  gradient: segmentsGradient,
};

/** Folds the rows of `values` from each split to the next, in a fixed order. An empty segment gives the neutral value. */
export function segments(combiner: Combiner, splits: Node, values: Node): Node {
  const { dtype } = values;
  const shape = [splits.size - 1, ...values.shape.slice(1)];
  if (values.size === 0) return constant(neutralValue(combiner, dtype), dtype, shape);
  return makeNode(segmentsPrimitive, combiner, shape, dtype, [splits, values]);
}
