import { integer } from '../../engine/basics/arguments.js';
import { outOfRange, show } from '../../engine/basics/errors.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { positionsAlong, zerosLike } from '../creation/creation.js';
import { sub } from '../math/arithmetic.js';
import { less, lessEqual, logicalAnd, logicalOr, where } from '../math/logic.js';
import { toTensorWithAxes } from '../operands.js';
import { ofRank } from './ranks.js';

/** Each matrix with zeros beyond `numLower` diagonals below the main one and `numUpper` above. A negative count keeps all. */
export const bandPart = op(
  'linalg.bandPart',
  (a: TensorLike, numLower: number | Tensor, numUpper: number | Tensor): Tensor => {
    const matrices = toTensorWithAxes(a, 2);
    const { shape } = matrices;
    const rows = shape.length - 2;
    const within = (count: number | Tensor, axis: number, other: number): Tensor => {
      if (count instanceof Tensor) ofRank(count, 0);
      else if (integer('a count of diagonals', count) > shape[axis])
        throw outOfRange(`shape ${show(shape)} does not have ${count} diagonals on that side.`);
      const distance = sub(positionsAlong(shape, axis), positionsAlong(shape, other));
      return logicalOr(less(count, 0), lessEqual(distance, count));
    };
    const inBand = logicalAnd(within(numLower, rows, rows + 1), within(numUpper, rows + 1, rows));
    return where(inBand, matrices, zerosLike(matrices));
  },
);
