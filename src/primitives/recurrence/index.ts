/** `y[t] = a[t] y[t-1] + b[t]` for small matrices. The inputs are `[rows, size]` to start from, `[rows, steps, size, size]` and `[rows, steps, size]`. */

import { flipAxis, rowMajor } from '../../engine/basics/layout.js';
import { inserted } from '../../engine/basics/lists.js';
import type { Node } from '../../engine/graph/node.js';
import type { Program, Store } from '../../engine/plan/program.js';
import { keyOfData } from '../../engine/plan/rules.js';
import { type Space, spaceOf } from '../../engine/plan/space.js';
import { makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { plainStore } from '../series/index.js';
import { runRecurrence } from './cpu.js';
import { launchRecurrence } from './webgpu.js';

/** The way along the steps, and whether `a` is anything but one matrix, broadcast. */
interface RecurrenceParams {
  readonly reverse: boolean;
  readonly varies: boolean;
}

/** Each axis of the inputs and the result is a group. */
export interface RecurrenceSpec {
  readonly varies: boolean;
  readonly initial: Program;
  readonly matrix: Program;
  readonly vector: Program;
  readonly store: Store;
}

const byAxes = ({ shape }: Node, reverse = false): Space =>
  spaceOf(reverse ? flipAxis(rowMajor(shape), 1) : rowMajor(shape), ...shape.map((_, axis) => [axis]));

const recurrencePrimitive: Primitive<RecurrenceParams, RecurrenceSpec> = {
  name: 'matrixRecurrence',
  key: keyOfData,
  cost: ({ shape }) => 2 * shape[2],
  needsNativeDoubles: true,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: ({ inputs }) => [
      inputs.map((input) => ({ nodes: [input], visits: 2 * input.size, rowMajor: true })),
    ],
  },
  kernels(node, newKernel) {
    const { reverse, varies } = node.params;
    const builder = newKernel();
    const [initial, matrix, vector] = node.inputs.map((input, i) =>
      builder.load([input], byAxes(input, reverse && i > 0)),
    );
    const spec: RecurrenceSpec = {
      varies,
      initial,
      matrix,
      vector,
      store: plainStore(builder, byAxes(node, reverse)),
    };
    return [builder.finish(recurrencePrimitive, 'matrixRecurrence', spec)];
  },
  webgpu: launchRecurrence,
  cpu: runRecurrence,
  accumulates: true,
  // The whole gradient of each state is the same recurrence the other way, with the next step's matrix transposed.
  gradient({ params: { reverse, varies }, inputs: [initial, a], y, g }, calculus) {
    const { broadcast, chain, delayed, filled, firstStep, reduce, reshape, transposed } = calculus;
    const later = transposed(varies ? delayed(a, 0, 1, !reverse) : a);
    const total = matrixScan({ reverse: !reverse, varies }, filled(0, initial.shape, g.dtype), later, g);
    const repeated = (x: Node, axis: number): Node =>
      broadcast(reshape(x, inserted(x.shape, axis, 1)), a.shape);
    const before = delayed(y, reshape(initial, inserted(initial.shape, 1, 1)), 1, reverse);
    const ofInitial = reduce('sum', firstStep(chain(repeated(total, 3), a), 1, reverse), [2]);
    return [reshape(ofInitial, initial.shape), chain(repeated(total, 3), repeated(before, 2)), total];
  },
};

/** Every state of the recurrence. All are float32, or all float64. */
export const matrixScan = (params: RecurrenceParams, initial: Node, a: Node, b: Node): Node =>
  makeNode(recurrencePrimitive, params, b.shape, b.dtype, [initial, a, b]);
