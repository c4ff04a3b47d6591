/** Views of the matrices in a tensor. */

import { integer, integers } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { pickAxes } from '../../engine/basics/layout.js';
import { otherAxes, resolveAxes } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { toTensorWithAxes } from '../operands.js';
import { reverse, swapAxes, viewOf } from './views.js';

/** The row and the column at which diagonal `offset` of a matrix starts, and its length, which is negative beyond the corners. */
export function diagonalSpan(rows: number, columns: number, offset: number): [number, number, number] {
  const [row, column] = [Math.max(-offset, 0), Math.max(offset, 0)];
  return [row, column, Math.min(rows - row, columns - column)];
}

/** The diagonal, `offset` above the main one, of the matrices over two axes. It becomes the last axis. */
export const diagonal = op(
  'diagonal',
  (x: TensorLike, offset: number = 0, axis1: number = 0, axis2: number = 1): Tensor =>
    viewOf(x, (layout) => {
      const { shape, strides } = layout;
      const [down, across] = resolveAxes([axis1, axis2], shape);
      const [row, column, length] = diagonalSpan(shape[down], shape[across], integer('offset', offset));
      const rest = pickAxes(layout, otherAxes(shape, [down, across]));
      return {
        shape: [...rest.shape, Math.max(length, 0)],
        strides: [...rest.strides, strides[down] + strides[across]],
        offset: row * strides[down] + column * strides[across],
      };
    }),
);

/** Exchanges the last two axes. */
export const matrixTranspose = op(
  'matrixTranspose',
  (x: TensorLike): Tensor => swapAxes(toTensorWithAxes(x, 2), -2, -1),
);

/** Turns `x` by `k` right angles, from the first of `axes` towards the second: anticlockwise, as a matrix is printed. */
export const rot90 = op('rot90', (x: TensorLike, k: number = 1, axes: readonly number[] = [0, 1]): Tensor => {
  const source = toTensorWithAxes(x, 2);
  const plane = resolveAxes(integers('axes', axes), source.shape);
  if (plane.length !== 2) throw invalid(`axes must list two axes, got ${show(axes)}.`);
  const [first, second] = plane;
  const flipped = reverse(source, [[], [second], plane, [first]][integer('k', k) & 3]);
  return k & 1 ? swapAxes(flipped, first, second) : flipped;
});
