import { inserted } from '../../engine/basics/shape.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';
import type { Windows } from './sliding.js';
import { areDisjoint, overhangs, patchesOf } from './sliding.js';

/** As in TensorFlow.js, the first of a window's equal maxima gets its whole gradient, and a NaN or minus infinity gets none. */
export function maxPoolGradient(
  { params: { sliding }, inputs: [x], y, g }: Pull<Windows>,
  { apply, broadcast, chain, iota, reduce, reshape }: Calculus,
): Gradients {
  const patches = patchesOf(x, sliding, -Infinity);
  const maxima = broadcast(reshape(y, inserted(y.shape, 3, 1, 1)), patches.shape);
  const last = x.size - 1;
  const candidates = apply('where', apply('less', patches, maxima), last, patchesOf(iota(x.shape), sliding, last));
  return [
    {
      positions: reshape(reduce('min', candidates, [3, 4]), y.shape),
      updates: chain(g, apply('less', -Infinity, y)),
      distinct: areDisjoint(sliding) && !sliding.some(overhangs),
    },
  ];
}
