import type { Node } from '../../engine/graph/node.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';
import type { ReduceParams } from './index.js';

/** For each element, the product of the others along `axes`: those before it times those after, with no division. */
function productOfOthers(x: Node, [axis, ...rest]: readonly number[], calculus: Calculus): Node {
  const { chain, filled, reduce, scan } = calculus;
  if (axis === undefined) return filled(1, x.shape);
  const [before, after] = [false, true].map((reverse) =>
    scan({ scanner: 'prod', exclusive: true }, filled(1, []), [x], axis, reverse),
  );
  return chain(
    chain(before, after),
    filled(productOfOthers(reduce('prod', x, [axis]), rest, calculus), x.shape),
  );
}

/** The gradient of a reduction's input. */
export function reduceGradient(
  { params: { reducer, axes }, inputs: [x], y, g }: Pull<ReduceParams>,
  calculus: Calculus,
): Gradients {
  const { apply, chain, filled, reduce } = calculus;
  const each = filled(g, x.shape);
  if (reducer === 'sum') return [each];
  if (reducer === 'prod') return [chain(each, productOfOthers(x, axes, calculus))];
  // As in TensorFlow.js, each of equal extremes gets the whole gradient.
  if (reducer !== 'squaredDeviation') return [chain(each, apply('equal', x, filled(y, x.shape)))];
  const mean = apply('div', reduce('sum', x, axes), x.size / y.size);
  return [chain(each, apply('mul', apply('sub', x, filled(mean, x.shape)), 2))];
}
