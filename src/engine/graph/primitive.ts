/** As much of a primitive as the graph knows. Each layer above asks for more; `primitives/primitive.ts` has the whole. */
import type { Layout } from '../basics/layout.js';

/** What makes a node. */
export interface Operation<Params = unknown> {
  readonly name: string;
  /** If it only rearranges its one input: where each element lies in that. */
  layoutOf?(params: Params): Layout;
}

/** Marks a node that is evaluated. */
export const STORED: Operation = { name: 'stored' };

/** Marks an argument of a function that is being traced. It has no values. */
export const SYMBOL: Operation = { name: 'symbol' };
