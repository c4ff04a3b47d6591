/** A few second-order sections of a linear filter, one after another, along an axis of its one input. It starts at rest. */

import type { Node } from '../../engine/graph/node.js';
import { keyOfData } from '../../engine/plan/rules.js';
import { makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { type SeriesSpec, seriesOf } from '../series/index.js';
import { runFilter } from './cpu.js';
import type { Section } from './state-space.js';
import { launchFilter } from './webgpu.js';

interface FilterParams {
  readonly sections: readonly Section[];
  readonly axis: number;
  readonly reverse: boolean;
}

/** Passes each series through the sections. */
export interface FilterSpec extends SeriesSpec {
  readonly sections: readonly Section[];
}

const filterPrimitive: Primitive<FilterParams, FilterSpec> = {
  name: 'filter',
  key: keyOfData,
  cost: ({ params }) => 9 * params.sections.length,
  needsNativeDoubles: true,
  fusion: {
    kind: 'algorithm',
    takesEpilogue: false,
    loads: ({ inputs }) => [[{ nodes: inputs, rowMajor: true }]],
  },
  kernels(node, newKernel) {
    const { sections, axis, reverse } = node.params;
    const builder = newKernel();
    return [
      builder.finish<FilterSpec>(filterPrimitive, 'filter', {
        sections,
        ...seriesOf(node, builder, axis, reverse),
      }),
    ];
  },
  webgpu: launchFilter,
  cpu: runFilter,
  accumulates: true,
  gradient: ({ params: { sections, axis, reverse }, g }) => [filter(sections, g, axis, !reverse)],
};

/** Filters `x`, which is float32 or float64, along `axis`. */
export const filter = (sections: readonly Section[], x: Node, axis: number, reverse = false): Node =>
  makeNode(filterPrimitive, { sections, axis, reverse }, x.shape, x.dtype, [x]);
