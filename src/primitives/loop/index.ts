/**
 * A traced scan: a scalar function, run along one axis step by step. The inputs are the initial state, then the operands. The
 * node and the state have one more axis in front, for the state's parts.
 */

import type { Node } from '../../engine/graph/node.js';
import type { Program, ScalarStep, Store } from '../../engine/plan/program.js';
import { keyOfData } from '../../engine/plan/rules.js';
import { rowsOf, wholeOf } from '../../engine/plan/space.js';
import { makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { firstThenRest } from '../primitive.js';
import { runBody } from './cpu.js';
import { loopGradient } from './gradient.js';
import { launchLoop } from './webgpu.js';

/** A scalar function to the next state. Its parameters are the parts of the state, then one element of each operand. */
export interface Body {
  readonly instructions: readonly ScalarStep[];
  readonly results: readonly number[];
}

/** The body, and the way along which it runs. */
export interface LoopParams {
  readonly body: Body;
  readonly axis: number;
  readonly reverse: boolean;
}

/** Runs `body` over `load` (groups: rows, steps) from `initial`, and passes each state to `store` (parts, rows, steps). */
export interface LoopSpec {
  readonly body: Program;
  readonly initial: Program;
  readonly load: Program;
  readonly store: Store;
}

const loopPrimitive: Primitive<LoopParams, LoopSpec> = {
  name: 'loop',
  key: keyOfData,
  cost: ({ params }) => params.body.instructions.length,
  fusion: { kind: 'algorithm', takesEpilogue: false, loads: firstThenRest },
  kernels(node, newKernel) {
    const {
      params: { body, axis, reverse },
      inputs: [start, ...operands],
    } = node;
    const builder = newKernel();
    const initial = builder.load([start], wholeOf(start));
    const load = builder.load(operands, rowsOf(operands[0], axis, reverse));
    const store = builder.store(rowsOf(node, axis + 1, reverse, [0]));
    return [
      builder.finish<LoopSpec>(loopPrimitive, 'loop', {
        body: { ...body, groups: [] },
        initial,
        load,
        store,
      }),
    ];
  },
  webgpu: launchLoop,
  cpu: runBody,
  accumulates: true,
  gradient: loopGradient,
};

/** Runs `body` along `axis` of `operands`, which have one shape. `initial` has the state's parts along axis 0. */
export const loop = (
  body: Body,
  initial: Node,
  operands: readonly Node[],
  axis: number,
  reverse: boolean,
): Node =>
  makeNode(loopPrimitive, { body, axis, reverse }, [initial.shape[0], ...operands[0].shape], initial.dtype, [
    initial,
    ...operands,
  ]);
