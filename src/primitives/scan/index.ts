/** A running fold along one axis. The inputs are the initial state (length 1 along it), then the scanner's operands. */

import { collapsed } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import { withFunctions } from '../../engine/graph/scalar-functions.js';
import type { Program, Store } from '../../engine/plan/program.js';
import { keyOfData } from '../../engine/plan/rules.js';
import { rowsOf, wholeOf } from '../../engine/plan/space.js';
import { makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { firstThenRest } from '../primitive.js';
import { broadcast } from '../view/index.js';
import { runScan } from './cpu.js';
import { scanGradient } from './gradient.js';
import { launchScan } from './webgpu.js';

/** How a scan steps. Two take two operands: `affine` is `y = a * y + b`, and `average` is `y += a * (b - y)`. */
export type Scanner = 'sum' | 'prod' | 'min' | 'max' | 'logSumExp' | 'affine' | 'average';

/** What a scan does along its axis. */
export interface ScanRule {
  readonly scanner: Scanner;
  readonly exclusive: boolean;
}

/** The rule, and the way along which it runs. */
export interface ScanParams {
  readonly rule: ScanRule;
  readonly axis: number;
  readonly reverse: boolean;
}

/** Steps through `load` (groups: rows, steps) from `initial` (rows), and passes each state to `store`. */
export interface ScanSpec {
  readonly rule: ScanRule;
  readonly initial: Program;
  readonly load: Program;
  readonly store: Store;
}

const scanPrimitive: Primitive<ScanParams, ScanSpec> = {
  name: 'scan',
  key: keyOfData,
  cost: () => 1,
  fusion: { kind: 'algorithm', takesEpilogue: true, loads: firstThenRest },
  kernels(node, newKernel) {
    const {
      params: { rule, axis, reverse },
      inputs: [start, ...operands],
    } = node;
    const builder = newKernel();
    const space = rowsOf(node, axis, reverse);
    const initial = builder.load([start], wholeOf(start));
    const spec: ScanSpec = {
      rule,
      initial,
      load: builder.load(operands, space),
      store: builder.store(space),
    };
    return [builder.finish(scanPrimitive, `scan ${rule.scanner}`, spec)];
  },
  webgpu: withFunctions(launchScan),
  cpu: runScan,
  accumulates: true,
  gradient: scanGradient,
};

/** Runs `rule` along `axis` of `operands`, which have one shape, from the state `initial`. */
export function scan(
  rule: ScanRule,
  initial: Node,
  operands: readonly Node[],
  axis: number,
  reverse: boolean,
): Node {
  const { shape } = operands[0];
  const start = broadcast(initial, collapsed(shape, [axis]));
  return makeNode(scanPrimitive, { rule, axis, reverse }, shape, initial.dtype, [start, ...operands]);
}
