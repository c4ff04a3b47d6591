/** Counts the keys below each needle, or if its params say so not above it. The inputs are sorted uint32 rows, and rows of needles. */

import type { Node } from '../../engine/graph/node.js';
import type { Program, Store } from '../../engine/plan/program.js';
import { rowsOf } from '../../engine/plan/space.js';
import { constant, makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { probedThenRest } from '../primitive.js';
import { runSearch } from './cpu.js';
import { launchSearch } from './webgpu.js';

/** Finds the place of each needle of `load` (groups: rows, needles) in `sorted` (rows, keys). */
export interface SearchSpec {
  readonly right: boolean;
  readonly sorted: Program;
  readonly load: Program;
  readonly store: Store;
}

const searchPrimitive: Primitive<boolean, SearchSpec> = {
  name: 'search',
  key: String,
  cost: () => 16,
  fusion: { kind: 'algorithm', takesEpilogue: true, loads: probedThenRest },
  kernels(node, newKernel) {
    const builder = newKernel();
    const last = node.shape.length - 1;
    const [sorted, load] = node.inputs.map((input) => builder.load([input], rowsOf(input, last)));
    const spec: SearchSpec = { right: node.params, sorted, load, store: builder.store(rowsOf(node, last)) };
    return [builder.finish(searchPrimitive, 'search', spec)];
  },
  webgpu: launchSearch,
  cpu: runSearch,
  accumulates: false,
  gradient: () => undefined,
};

/** For each needle, how many keys of its row are below it, or with `right` not above it. Both are uint32. */
export const search = (sorted: Node, needles: Node, right: boolean): Node =>
  sorted.size === 0
    ? constant(0, 'int32', needles.shape)
    : makeNode(searchPrimitive, right, needles.shape, 'int32', [sorted, needles]);
