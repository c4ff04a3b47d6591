/** A view whose positions also move with index values. The inputs are the source, then an in-range index for each lookup. */
import type { Layout } from '../../engine/basics/layout.js';
import type { Node } from '../../engine/graph/node.js';
import type { Lookup } from '../../engine/plan/program.js';

import { constant, makeNode } from '../constant/index.js';
import { runWrite } from '../elementwise/cpu.js';
import type { WriteSpec } from '../elementwise/kernel.js';
import { writeItself } from '../elementwise/kernel.js';
import { launchWrite } from '../elementwise/webgpu.js';
import { map } from '../map/index.js';
import type { Primitive } from '../primitive.js';
import { view } from '../view/index.js';

/** A gather's source and indices must fit one kernel's bindings on any device. */
const MAX_LOOKUPS = 3;

interface GatherParams {
  readonly layout: Layout;
  readonly lookups: readonly Lookup[];
}

const gatherPrimitive: Primitive<GatherParams, WriteSpec> = {
  name: 'gather',
  key: ({ layout, lookups }) =>
    `${layout.strides};${layout.offset};${lookups.map(({ stride, bound }) => `${stride}/${bound}`)}`,
  cost: () => 1,
  fusion: {
    kind: 'elementwise',
    reads: (_, input) => (input === 0 ? 'any' : 'own'),
    emit({ params: { layout, lookups }, inputs: [source, ...indices] }, builder, place) {
      const terms = lookups.map((lookup, i) => ({ ...lookup, value: builder.value(indices[i], place) }));
      return builder.valueThrough(source, place, layout, terms);
    },
  },
  kernels: writeItself,
  webgpu: launchWrite,
  cpu: runWrite,
  accumulates: false,
  gradient({ params: { layout, lookups }, inputs, g }, { positionsOf }) {
    const indexed = lookups.map((lookup, i) => ({ ...lookup, indices: inputs[i + 1] }));
    return [{ positions: positionsOf({ layout, lookups: indexed }), updates: g }];
  },
};

/** A lookup with its indices, which have the shape of the result. */
export interface IndexedLookup extends Lookup {
  readonly indices: Node;
}

/** `Σ indices × stride`: how far the lookups move each element. */
export function displacement(lookups: readonly IndexedLookup[]): Node {
  return lookups
    .map(({ indices, stride }) => (stride === 1 ? indices : map('mul', indices, constant(stride, 'int32'))))
    .reduce((sum, term) => map('add', sum, term));
}

/** A view whose positions also move with the values of indices. */
export function gather(source: Node, layout: Layout, lookups: readonly IndexedLookup[]): Node {
  if (lookups.length === 0) return view(source, layout);
  const all =
    lookups.length > MAX_LOOKUPS
      ? [{ indices: displacement(lookups), stride: 1, bound: source.size }]
      : lookups;
  const params = { layout, lookups: all.map(({ stride, bound }) => ({ stride, bound })) };
  return makeNode(gatherPrimitive, params, layout.shape, source.dtype, [
    source,
    ...all.map(({ indices }) => indices),
  ]);
}

/** The elements of `x` at in-range row-major positions. */
export const pick = (x: Node, indices: Node): Node =>
  gather(x, { shape: indices.shape, strides: indices.shape.map(() => 0), offset: 0 }, [
    { indices, stride: 1, bound: x.size },
  ]);
