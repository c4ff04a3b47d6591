/** The other products of vectors and tensors. */

import { integer } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { otherAxes, resolveAxes, resolveAxis, sameShape, sizeOf, upTo } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { floatOp } from '../float-op.js';
import { roll } from '../indexing/pad.js';
import { mul, sub } from '../math/arithmetic.js';
import { conj } from '../math/complex.js';
import { sum } from '../math/reduction.js';
import { moveAxis, reshape, transpose } from '../shapes/views.js';
import { factorsOf, matMul, showBoth } from './matmul.js';

/** Two factors with `axis` moved last. Along it they must be equally long, and `length` long if that is given. */
function vectorsAlong(a: TensorLike, b: TensorLike, axis: number, length?: number): Tensor[] {
  const [x, y] = factorsOf(a, b);
  const [first, second] = [x, y].map(({ shape }) => shape[resolveAxis(axis, shape)]);
  if (first !== second || first !== (length ?? first))
    throw invalid(
      `the vectors along axis ${axis} must have ${length ? `length ${length}` : 'one length'}, got ${showBoth(x, y)}.`,
    );
  return [x, y].map((factor) => moveAxis(factor, axis, -1));
}

/** The dot products of the vectors along `axis`, with those of `a` conjugated. The other axes broadcast. */
export const vecdot = floatOp('vecdot', (a: TensorLike, b: TensorLike, axis: number = -1): Tensor => {
  const [x, y] = vectorsAlong(a, b, axis);
  return sum(mul(conj(x), y), -1);
});

/** The cross products of the vectors of length 3 along `axis`. The other axes broadcast. */
export const cross = floatOp('cross', (a: TensorLike, b: TensorLike, axis: number = -1): Tensor => {
  const [x, y] = vectorsAlong(a, b, axis, 3);
  const term = (shift: number): Tensor => mul(roll(x, -shift, -1), roll(y, shift, -1));
  return moveAxis(sub(term(1), term(-1)), -1, axis);
});

/** The Kronecker product: a block for each element of `a`, which is that element times `b`. */
export const kron = floatOp('kron', (a: TensorLike, b: TensorLike): Tensor => {
  const [x, y] = factorsOf(a, b);
  const rank = Math.max(x.rank, y.rank);
  const [outer, inner] = [x, y].map(({ shape }) => upTo(rank).map((axis) => shape.at(axis - rank) ?? 1));
  const blocks = mul(
    reshape(
      x,
      outer.flatMap((length) => [length, 1]),
    ),
    reshape(
      y,
      inner.flatMap((length) => [1, length]),
    ),
  );
  return reshape(
    blocks,
    outer.map((length, axis) => length * inner[axis]),
  );
});

/**
 * Sums products over pairs of axes: the last `axes` of `a` with the first of `b`, or those of `[axesOfA, axesOfB]`. The
 * result has the other axes of `a`, and then those of `b`.
 */
export const tensordot = floatOp(
  'tensordot',
  (a: TensorLike, b: TensorLike, axes: number | readonly (number | readonly number[])[] = 2): Tensor => {
    const [x, y] = factorsOf(a, b);
    const count = Array.isArray(axes) ? 0 : integer('axes', axes, 0);
    if (count > Math.min(x.rank, y.rank))
      throw outOfRange(`${showBoth(x, y)} must each have ${count} axes to sum over.`);
    const pair = Array.isArray(axes) ? axes : [upTo(count).map((i) => i - count), upTo(count)];
    if (pair.length !== 2) throw invalid(`axes must be a count, or a pair of lists, got ${show(axes)}.`);
    const [left, right] = [x, y].map(({ shape }, i) => {
      const summed = resolveAxes(pair[i], shape);
      const kept = otherAxes(shape, summed);
      const [steps, lengths] = [summed, kept].map((list) => list.map((axis) => shape[axis]));
      return { order: [...kept, ...summed], steps, lengths };
    });
    if (!sameShape(left.steps, right.steps))
      throw invalid(`the axes ${show(pair)} of ${showBoth(x, y)} must have the same lengths.`);
    const rows = (factor: Tensor, { order, steps, lengths }: typeof left): Tensor =>
      reshape(transpose(factor, order), [sizeOf(lengths), sizeOf(steps)]);
    return reshape(matMul(rows(x, left), rows(y, right), false, true), [...left.lengths, ...right.lengths]);
  },
);
