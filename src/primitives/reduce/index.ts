/** Every reducer. `basic.ts` has the primitive, and the plain folds that a bundle always has. */
import type { Node } from '../../engine/graph/node.js';
import type { Reducer } from './basic.js';
import { reducePlainly } from './basic.js';
import { withSpecialReducers } from './special-reducers.js';

/** Folds `axes`, which stay in the shape with length 1. */
export const reduce = withSpecialReducers(
  reducePlainly as (reducer: Reducer, source: Node, axes: readonly number[]) => Node,
);
