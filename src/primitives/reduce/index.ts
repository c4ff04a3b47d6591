/** Every reducer. `basic.ts` has the primitive, and the plain folds that a bundle always has. */
import type { Node } from '../../engine/graph/node.js';
import type { Reducer } from './basic.js';
import { reducePlainly } from './basic.js';
import { withSpecialReducers } from './special-reducers.js';

/** Folds `axes`, which stay in the shape with length 1. A position is along one axis, as the kernels walk several in any order. */
export const reduce = withSpecialReducers((reducer: Reducer, source: Node, axes: readonly number[]): Node => {
  if (axes.length > 1 && reducer.startsWith('arg'))
    throw new Error(`tensorweft has a bug: ${reducer} was given several axes.`);
  return reducePlainly(reducer as 'sum', source, axes);
});
