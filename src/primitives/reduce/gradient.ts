import { otherAxes, sizeOf } from '../../engine/basics/shape.js';
import type { Node } from '../../engine/graph/node.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';
import type { ReduceParams } from './basic.js';

/** `x × 2^power` for int32 powers, in two factors, so that each is a normal float. */
function timesPowerOfTwo(x: Node, power: Node, { apply, chain, fromBits, cast, int }: Calculus): Node {
  const bounded = apply('minimum', apply('maximum', power, int(-252)), int(254));
  const half = apply('rightShift', bounded, int(1));
  return [half, apply('sub', bounded, half)]
    .map((part) =>
      fromBits(cast(apply('leftShift', apply('add', part, int(127)), int(23)), 'uint32'), 'float32'),
    )
    .reduce((product, factor) => chain(product, factor), x);
}

/**
 * For each element of a matrix, the product of the others in its row: those before it times those after, with no division. Either
 * could be out of range while the whole is not, so each factor first gives up the power of two that keeps them near 1.
 */
function productOfOthers(x: Node, calculus: Calculus): Node {
  const { apply, broadcast, cast, chain, delayed, filled, firstStep, int, scan } = calculus;
  const sides = (factors: Node): Node[] =>
    [false, true].map((reverse) =>
      scan({ scanner: 'prod', exclusive: true }, filled(1, [], x.dtype), [factors], 1, reverse),
    );
  if (x.dtype !== 'float32') return sides(x).reduce(chain);
  const sizes = apply('div', apply('log', apply('abs', apply('stop', x))), Math.LN2);
  const bounded = apply('where', apply('isFinite', sizes), sizes, 0);
  const reached = cast(
    apply('round', scan({ scanner: 'sum', exclusive: false }, filled(0, [], 'float32'), [bounded], 1, false)),
    'int32',
  );
  const powers = apply('sub', reached, delayed(reached, int(0), 1, false));
  const factors = timesPowerOfTwo(x, apply('neg', powers), calculus);
  const [before, after] = sides(factors);
  return timesPowerOfTwo(
    chain(before, after),
    apply('sub', broadcast(firstStep(reached, 1, true), x.shape), powers),
    calculus,
  );
}

/** `productOfOthers` along any `axes`. */
function productOfOthersAlong(x: Node, axes: readonly number[], calculus: Calculus): Node {
  const { permuted, reshape } = calculus;
  const order = [...otherAxes(x.shape, axes), ...axes];
  const moved = permuted(x, ...order);
  const length = sizeOf(axes.map((axis) => x.shape[axis]));
  const products = reshape(productOfOthers(reshape(moved, [x.size / length, length]), calculus), moved.shape);
  return permuted(products, ...order.map((_, axis) => order.indexOf(axis)));
}

/** The gradient of a reduction's input. */
export function reduceGradient(
  { params: { reducer, axes }, inputs: [x], y, g }: Pull<ReduceParams>,
  calculus: Calculus,
): Gradients {
  const { apply, broadcast, chain, pulledBack, reduce } = calculus;
  const each = broadcast(g, x.shape);
  if (reducer === 'sum') return [each];
  if (reducer === 'prod') return [pulledBack(each, productOfOthersAlong(x, axes, calculus))];
  // As in TensorFlow.js, each of equal extremes gets the whole gradient.
  if (reducer !== 'squaredDeviation') return [chain(each, apply('equal', x, broadcast(y, x.shape)))];
  const mean = apply('div', reduce('sum', x, axes), x.size / y.size);
  return [chain(each, apply('mul', apply('sub', x, broadcast(mean, x.shape)), 2))];
}
