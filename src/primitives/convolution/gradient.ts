import { stridesOf } from '../../engine/basics/layout.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';
import type { Windows } from './sliding.js';
import { extentOf, overhangs, patchesOf } from './sliding.js';

/** As in TensorFlow.js, the first of a window's equal maxima gets its whole gradient. */
export function maxPoolGradient(
  { params: { sliding }, inputs: [x], y, g }: Pull<Windows>,
  { apply, chain, coordinates, reduce, reshape }: Calculus,
): Gradients {
  const { shape } = y;
  const strides = stridesOf(x.shape);
  const tap = reshape(reduce('argMax', patchesOf(x, sliding, -Infinity), [3, 4]), shape);
  const tapY = apply('quotient', tap, sliding[1].taps);
  const taps = [tapY, apply('sub', tap, apply('mul', tapY, sliding[1].taps))];
  const positions = sliding.reduce(
    (sum, { size, stride, dilation, before }, axis) => {
      const start = apply('sub', apply('mul', coordinates(shape, axis + 1), stride), before);
      const at = apply('add', start, apply('mul', taps[axis], dilation));
      // The padding is chosen only where the maximum is minus infinity, which has no gradient.
      const inside = apply('minimum', apply('maximum', at, 0), size - 1);
      return apply('add', sum, apply('mul', inside, strides[axis + 1]));
    },
    apply('add', apply('mul', coordinates(shape, 0), strides[0]), coordinates(shape, 3)),
  );
  const distinct = sliding.every((slide) => extentOf(slide, 1) <= slide.stride && !overhangs(slide));
  return [{ positions, updates: chain(g, apply('less', -Infinity, y)), distinct }];
}
