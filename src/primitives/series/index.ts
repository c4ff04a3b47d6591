/** What filters, rolling statistics and matrix recurrences share: each gives a value for every step of some series. */

import { sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { KernelBuilder } from '../../engine/plan/kernel-builder.js';
import type { Program, Store } from '../../engine/plan/program.js';
import type { Space } from '../../engine/plan/space.js';
import { rowsOf } from '../../engine/plan/space.js';

/** A `load` and a `store` (groups: rows, steps). In memory, `columns` rows lie side by side at each step. */
export interface SeriesSpec {
  readonly columns: number;
  readonly load: Program;
  readonly store: Store;
}

/** The store of a primitive that takes no epilogue. The two words of a float64 are its parameters. */
export function plainStore(builder: KernelBuilder, space: Space): Store {
  const store = builder.store(space);
  if (store.results.length === 1) return store;
  return {
    ...store,
    instructions: store.instructions.map(({ dtype }, index) => ({ kind: 'parameter', dtype, index })),
  };
}

/** The programs of a node that has the shape of its one input. */
export function seriesOf(node: Node, builder: KernelBuilder, axis: number, reverse = false): SeriesSpec {
  const space = rowsOf(node, axis, reverse);
  return {
    columns: sizeOf(node.shape.slice(axis + 1)),
    load: builder.load(node.inputs, space),
    store: plainStore(builder, space),
  };
}
