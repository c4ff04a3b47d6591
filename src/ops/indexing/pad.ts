/** Ops that shift or extend axes. Each fuses into the kernel that uses it. */

import { integer, integers, oneOf } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { rowMajor } from '../../engine/basics/layout.js';
import { resolveAxis, type Shape } from '../../engine/basics/shape.js';
import { floorMod } from '../../engine/graph/scalar-math.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { readSelection, select } from '../../primitives/gather/selection.js';
import * as graph from '../../primitives/index.js';
import { positionsAlong, scalar } from '../creation/creation.js';
import { add, maximum, minimum, sub } from '../math/arithmetic.js';
import { less, logicalXor, where } from '../math/logic.js';
import { toNode, toTensor } from '../operands.js';
import { flatten, reshape, stretchOf } from '../shapes/views.js';

/** For each axis, how many entries to add before and after. */
export type Paddings = readonly (readonly number[])[];

/** A tensor of `shape` that reads `source`, along each axis that has an entry in `from`, at those positions. */
export function remap(source: Tensor, shape: Shape, from: readonly (Tensor | undefined)[]): Tensor {
  const strides = rowMajor(source.shape).strides.map((stride, axis) => (from[axis] ? 0 : stride));
  const picks = from.flatMap((positions, axis) => (positions ? [{ axis, indices: positions.node }] : []));
  return new Tensor(readSelection(source.node, select(source.shape, { shape, strides, offset: 0 }, picks)));
}

/** Throws unless `paddings` has a pair of lengths for each axis of `shape`. */
export function checkPaddings(shape: Shape, paddings: Paddings): void {
  const isPair = (pair: readonly number[]): boolean =>
    Array.isArray(pair) && integers('each padding', pair, 0).length === 2;
  if (!Array.isArray(paddings) || paddings.length !== shape.length || !paddings.every(isPair)) {
    throw invalid(
      `paddings must have a pair [before, after] for each axis of shape ${show(shape)}, got ${show(paddings)}.`,
    );
  }
}

/** The padded shape, and for each padded axis each element's position relative to the first of `source`. */
function layOutPadding({ shape }: Tensor, paddings: Paddings): [Shape, (Tensor | undefined)[]] {
  checkPaddings(shape, paddings);
  const padded = shape.map((length, axis) => paddings[axis][0] + length + paddings[axis][1]);
  return [
    padded,
    padded.map((length, axis) =>
      length > shape[axis] ? sub(positionsAlong(padded, axis), paddings[axis][0]) : undefined,
    ),
  ];
}

/** Surrounds `x` with `constantValue`, which must fit its dtype. */
export const pad = op(
  'pad',
  (x: TensorLike, paddings: Paddings, constantValue: number | bigint | boolean = 0): Tensor => {
    const source = toNode(x);
    checkPaddings(source.shape, paddings);
    const shape = source.shape.map((length, axis) => paddings[axis][0] + length + paddings[axis][1]);
    const before = shape.map((_, axis) => paddings[axis][0] + 0);
    return new Tensor(graph.pad(source, before, shape, scalar(constantValue, source.dtype).node));
  },
);

/** Surrounds `x` with its mirror image: without the edge itself (`'reflect'`), or with it (`'symmetric'`). */
export const mirrorPad = op(
  'mirrorPad',
  (x: TensorLike, paddings: Paddings, mode: 'reflect' | 'symmetric'): Tensor => {
    const edge = oneOf('mode', mode, ['reflect', 'symmetric']) === 'symmetric' ? 1 : 0;
    const source = toTensor(x);
    const [shape, positions] = layOutPadding(source, paddings);
    const mirrored = positions.map((position, axis) => {
      const most = source.shape[axis] - 1 + edge;
      if (position && Math.max(...paddings[axis]) > most) {
        throw outOfRange(
          `in mode '${mode}', axis ${axis} of shape ${show(source.shape)} can be padded by at most ${Math.max(most, 0)}, got ${show(paddings[axis])}.`,
        );
      }
      return position && minimum(maximum(position, sub(-edge, position)), sub(2 * most - edge, position));
    });
    return remap(source, shape, mirrored);
  },
);

/** Moves entries `shift` places along `axis`; those that leave one end enter the other. With no axis it rolls `x` flattened. */
export const roll = op(
  'roll',
  (x: TensorLike, shift: number | readonly number[], axis?: number | readonly number[] | null): Tensor => {
    const source = toTensor(x);
    const { shape } = source;
    if (axis == null) return reshape(roll(flatten(source), shift, 0), shape);
    const [shifts, axes] = [integers('shift', [shift].flat()), [axis].flat()];
    if (shifts.length !== axes.length && shifts.length !== 1 && axes.length !== 1) {
      throw invalid(`shift and axis must be equally long, got ${show(shift)} and ${show(axis)}.`);
    }
    const totals = shape.map(() => 0);
    (axes.length === 1 ? shifts : axes).forEach((_, i) => {
      totals[resolveAxis(axes[i] ?? axes[0], shape)] += shifts[i] ?? shifts[0];
    });
    const positions = totals.map((total, along) => {
      if (!(floorMod(total, shape[along]) > 0)) return undefined;
      const moved = sub(positionsAlong(shape, along), floorMod(total, shape[along]));
      return where(less(moved, 0), add(moved, shape[along]), moved);
    });
    return remap(source, shape, positions);
  },
);

/** The differences of neighbours along `axis` (the last by default), taken `n` times. For bools, whether they differ. */
export const diff = op('diff', (x: TensorLike, n: number = 1, axis: number = -1): Tensor => {
  let result = toTensor(x);
  const along = resolveAxis(axis, result.shape);
  const minus = result.dtype === 'bool' ? logicalXor : sub;
  for (let left = Math.min(integer('n', n, 0), result.shape[along]); left > 0; left--) {
    result = minus(stretchOf(result, along, 1), stretchOf(result, along, 0, result.shape[along] - 1));
  }
  return result;
});
