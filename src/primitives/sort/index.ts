/** A stable sort along one axis. The inputs are uint32 keys below `2 ** bits`, and the values to put in their order. */

import type { Node } from '../../engine/graph/node.js';
import type { Program, Store } from '../../engine/plan/program.js';
import { keyOfData } from '../../engine/plan/rules.js';
import { rowsOf } from '../../engine/plan/space.js';
import { makeNode } from '../constant/index.js';
import type { Primitive } from '../primitive.js';
import { runSort } from './cpu.js';
import { launchSort } from './webgpu.js';

/** The axis, and what is known that saves work. */
export interface SortParams {
  readonly axis: number;
  readonly bits: number;
  /** If it is given, only so many at the start of each row are wanted, and the rest may be anything. */
  readonly kept?: number;
}

/** `load` (groups: rows, steps) gives a key and a value. Each row's values go to `store` in the order of their keys, as far as its rows go. */
export interface SortSpec extends Omit<SortParams, 'axis'> {
  readonly load: Program;
  readonly store: Store;
}

const sortPrimitive: Primitive<SortParams, SortSpec> = {
  name: 'sort',
  key: keyOfData,
  cost: () => 16,
  fusion: { kind: 'algorithm', takesEpilogue: false, loads: ({ inputs }) => [[{ nodes: inputs }]] },
  kernels(node, newKernel) {
    const { axis, bits, kept } = node.params;
    const builder = newKernel();
    const spec: SortSpec = {
      bits,
      kept,
      load: builder.load(node.inputs, rowsOf(node.inputs[0], axis)),
      store: builder.store(rowsOf(node, axis)),
    };
    return [builder.finish(sortPrimitive, 'sort', spec)];
  },
  webgpu: launchSort,
  cpu: runSort,
  accumulates: false,
  gradient: ({ params: { axis, bits }, inputs: [keys], y, g }, { iota }) => [
    undefined,
    { positions: sort(keys, iota(y.shape), axis, bits), updates: g, distinct: true },
  ],
};

/** `values` in the stable order of `keys` along `axis`. The keys are uint32 below `2 ** bits`, or int64 with 64 `bits`. Past `kept` the result is unspecified. */
export const sort = (keys: Node, values: Node, axis: number, bits = 32, kept?: number): Node =>
  keys.shape[axis] === 1 || bits === 0
    ? values
    : makeNode(sortPrimitive, { axis, bits, kept }, values.shape, values.dtype, [keys, values]);

/** The first `kept` of each row that `sort` would give, for a matrix whose rows are much longer. Only the CPU has a kernel for it. */
export const selectFirst = (keys: Node, values: Node, bits: number, kept: number): Node =>
  makeNode(sortPrimitive, { axis: 1, bits, kept }, [keys.shape[0], kept], values.dtype, [keys, values]);
