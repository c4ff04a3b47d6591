import { inserted } from '../../engine/basics/lists.js';
import type { Node } from '../../engine/graph/node.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';
import type { Sliding, Windows } from './sliding.js';
import { areDisjoint, halvesOf, hasPatchView, overhangs, patchesOf } from './sliding.js';

/** As in TensorFlow.js, the first of a window's equal maxima gets its whole gradient, and a NaN or minus infinity gets none. */
export function maxPoolGradient(
  { params: { sliding }, inputs: [x], y, g }: Pull<Windows>,
  { apply, broadcast, chain, iota, reduce, reshape }: Calculus,
): Gradients {
  const last = x.size - 1;
  const firstIn = (window: Sliding): Node => {
    if (!hasPatchView(x, window))
      return apply('minimum', ...halvesOf(window)[1].map(([, half]) => firstIn(half)));
    const patches = patchesOf(x, window, -Infinity);
    const isBeaten = apply('less', patches, broadcast(reshape(y, inserted(y.shape, 3, 1, 1)), patches.shape));
    return reduce('min', apply('where', isBeaten, last, patchesOf(iota(x.shape), window, last)), [3, 4]);
  };
  return [
    {
      positions: reshape(firstIn(sliding), y.shape),
      updates: chain(g, apply('less', -Infinity, y)),
      distinct: areDisjoint(sliding) && !sliding.some(overhangs),
    },
  ];
}
