/** What the ops on signals along the last axis share. */
import { invalid, show } from '../../engine/basics/errors.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { excerpt } from '../../primitives/correlation/sums.js';
import { toTensor } from '../operands.js';

/** `x`, which must have an axis to run along. */
export function toSignal(x: TensorLike, name = 'the signal'): Tensor {
  const signal = toTensor(x);
  if (signal.rank === 0)
    throw invalid(`${name} must have at least one axis, got shape ${show(signal.shape)}.`);
  return signal;
}

/** `count` values from `start`, which may reach past either end. There they are zeros. */
export const excerptOf = ({ node }: Tensor, start: number, count: number): Tensor =>
  new Tensor(excerpt(node, start, count));
