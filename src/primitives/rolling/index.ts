/** A statistic of the finite values in a window that slides along an axis of its one input. */

import type { Node } from '../../engine/graph/node.js';
import { keyOfData } from '../../engine/plan/rules.js';
import { makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { type SeriesSpec, seriesOf } from '../series/index.js';
import { runRolling } from './cpu.js';
import { launchRolling } from './webgpu.js';

/** The statistic and its window. */
export interface RollingRule {
  readonly statistic: 'sum' | 'mean' | 'variance' | 'std' | 'min' | 'max';
  readonly window: number;
  /** How many steps after its result's a window ends. */
  readonly ahead: number;
  /** With fewer values than this, the result is NaN. It is enough for the statistic to exist. */
  readonly least: number;
  readonly ddof: number;
}

/** Follows the rule along each series. */
export interface RollingSpec extends SeriesSpec, RollingRule {}

const rollingPrimitive: Primitive<{ readonly rule: RollingRule; readonly axis: number }, RollingSpec> = {
  name: 'rolling',
  key: keyOfData,
  cost: () => 16,
  needsNativeDoubles: true,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: ({ inputs, size }) => [[{ nodes: inputs, visits: 3 * size, rowMajor: true }]],
  },
  kernels(node, newKernel) {
    const { rule, axis } = node.params;
    const builder = newKernel();
    const spec: RollingSpec = { ...rule, ...seriesOf(node, builder, axis) };
    return [builder.finish(rollingPrimitive, `rolling ${rule.statistic}`, spec)];
  },
  webgpu: launchRolling,
  cpu: runRolling,
  accumulates: true,
  gradient: () => undefined,
};

/** Follows `rule` along `axis` of `x`, which is float32 or float64. */
export const rollingFold = (rule: RollingRule, x: Node, axis: number): Node =>
  makeNode(rollingPrimitive, { rule, axis }, x.shape, x.dtype, [x]);
