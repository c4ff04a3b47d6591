/** Finds the interval in which each value lies. */

import { flag, options } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { flattenValues } from '../../engine/basics/host-values.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { ensure } from '../indexing/ensure.js';
import { sub } from '../math/arithmetic.js';
import { greater, less, where } from '../math/logic.js';
import { toOperand } from '../operands.js';
import { reshape, reverse, stretchOf } from '../shapes/views.js';
import { searchSorted } from './search.js';

/** The first entry of a vector, as a scalar. */
export const firstOf = (x: Tensor): Tensor => reshape(stretchOf(x, 0, 0, 1), []);
/** The last entry of a vector, as a scalar. */
export const lastOf = (x: Tensor): Tensor => firstOf(reverse(x));

const outOfTurn = (i: number): string => `bins must only rise or only fall, but turn after entry ${i}.`;

/** Bins in rising order, and whether they fell. Those on the host stay there, so that none is rounded. */
function risingBins(bins: TensorLike, count: number): [TensorLike, TensorLike] {
  if (count < 2) return [bins, false];
  if (bins instanceof Tensor) {
    const falls = greater(firstOf(bins), lastOf(bins));
    const [before, after] = [0, 1].map((start) => stretchOf(bins, 0, start, count - 1));
    const turns = where(falls, less(before, after), greater(before, after));
    return [ensure(where(falls, reverse(bins), bins), turns, [], outOfTurn), falls];
  }
  const { values } = flattenValues(bins);
  const falls = values[0] > values[count - 1];
  for (let i = 0; i < count - 1; i++)
    if (falls ? values[i] < values[i + 1] : values[i] > values[i + 1]) throw outOfRange(outOfTurn(i));
  return [falls ? (bins as number[]).slice().reverse() : bins, falls];
}

/** The options of `digitize`. */
export interface DigitizeOptions {
  /** Whether a bin includes its upper edge, and not its lower. The default is false. */
  right?: boolean;
}

/** The number of each value's bin: `i` where `bins[i-1] <= x < bins[i]`. The edges `bins` may rise or fall. */
export const digitize = op(
  'digitize',
  (x: TensorLike, bins: TensorLike, settings?: DigitizeOptions): Tensor => {
    const right = flag('right', options(settings, ['right']).right ?? false);
    const { shape } = toOperand(bins);
    if (shape.length !== 1) throw invalid(`bins must be a vector, got shape ${show(shape)}.`);
    const [edges, falls] = risingBins(bins, shape[0]);
    const places = searchSorted(edges, x, right ? 'left' : 'right');
    return where(falls, sub(shape[0], places), places);
  },
);
