/** Stretches of a signal along its last axis, as views. */
import { invalid, show } from '../../engine/basics/errors.js';
import { replaced } from '../../engine/basics/shape.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { toTensor } from '../operands.js';
import { stretchOf, viewOf } from '../shapes/views.js';

/** `x`, which must have an axis to run along. */
export function toSignal(x: TensorLike, name = 'the signal'): Tensor {
  const signal = toTensor(x);
  if (signal.rank === 0)
    throw invalid(`${name} must have at least one axis, got shape ${show(signal.shape)}.`);
  return signal;
}

/** The length of the last axis. */
export const lengthOf = ({ shape }: Tensor): number => shape[shape.length - 1];

/** `count` values from `start`, which may reach past either end. There they are `filler`. */
export function excerpt(
  x: Tensor,
  start: number,
  count: number,
  filler = graph.constant(0, x.dtype),
): Tensor {
  const last = x.rank - 1;
  const first = Math.max(start, 0);
  const inside = stretchOf(x, last, first, Math.max(Math.min(start + count, x.shape[last]) - first, 0));
  const before = x.shape.map((_, axis) => (axis === last ? first - start : 0));
  return new Tensor(graph.pad(inside.node, before, replaced(x.shape, last, count), filler));
}

/** `[…, count, length]`: stretches of `length` that start `step` apart. */
export const framesOf = (x: Tensor, count: number, length: number, step: number): Tensor =>
  viewOf(x, ({ shape, strides }) => ({
    shape: replaced(shape, x.rank - 1, count, length),
    strides: replaced(strides, x.rank - 1, step, 1),
    offset: 0,
  }));

/** The same values in a buffer, so that what reads each many times over has plain loads. */
export const stored = ({ node }: Tensor): Tensor => new Tensor(graph.buffered(node));
