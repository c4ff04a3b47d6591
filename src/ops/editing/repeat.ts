/** NumPy's `repeat`. */
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { inserted, replaced } from '../../engine/basics/shape.js';
import { checkSize, MAX_SIZE } from '../../engine/graph/node.js';
import { asyncOp, op, type Stages } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, clone, counting, tensor } from '../creation/creation.js';
import { ensure } from '../indexing/ensure.js';
import { takeAt } from '../indexing/gather.js';
import { type Indices, toIndices } from '../indexing/indices.js';
import { add, sub } from '../math/arithmetic.js';
import { cumsum } from '../math/cumulative.js';
import { less } from '../math/logic.js';
import { fold, sum } from '../math/reduction.js';
import { countBelow } from '../order/keys.js';
import { alongOrFlat, broadcastTo, expandDims, flatten, reshape, stretchOf } from '../shapes/views.js';

/** For each of `total` items, the run that it lies in. `ends` has the int32 end of each run. */
export const runsOf = (ends: Tensor, total: number): Tensor =>
  // Searching all but the last end keeps the result in bounds, even if a failed check has spoilt the ends.
  countBelow(stretchOf(ends, 0, 0, Math.max(ends.size - 1, 0)), counting(total), true);

/** Reads the sum and the largest of a vector of counts, none of them negative. It refuses a sum that wraps. */
export function* readTotal(counts: Tensor): Stages<[total: number, largest: number]> {
  const [[exact], [rough], [largest]] = yield [
    sum(counts),
    sum(cast(counts, 'float32')),
    fold('max', counts.node, [0]),
  ];
  if (rough < 1.5 * MAX_SIZE && exact >= 0) return [exact, Math.max(largest, 0)];
  throw outOfRange(
    `the result would have about ${rough} entries, but the most that a tensor can have is ${MAX_SIZE}.`,
  );
}

/** Lays ranges end to end. For each of their `total` items it gives the range that it is in, and the item itself. */
export function expandRanges(
  starts: Tensor,
  lengths: Tensor,
  total: number,
): [ranges: Tensor, items: Tensor] {
  const ends = cumsum(lengths);
  const ranges = runsOf(ends, total);
  return [ranges, add(counting(total), takeAt(sub(add(starts, lengths), ends), ranges))];
}

const negativeCount = (position: number, count: number): string =>
  `counts must not be negative, got ${count} at position ${position}.`;

function countsFor(source: Tensor, axis: number, counts: TensorLike): Indices {
  const given = toIndices(counts, 'counts');
  const [length = 1] = given.shape;
  if (given.shape.length <= 1 && (length === 1 || length === source.shape[axis])) return given;
  throw invalid(
    `counts must be one number, or one for each entry of axis ${axis} of shape ${show(source.shape)}, got shape ${show(given.shape)}.`,
  );
}

/** Repeats each entry along `axis`, `counts` times or as often as its own count says. With no axis it flattens `x`. */
export const repeat = op(
  'repeat',
  (x: TensorLike, counts: number | ArrayLike<number>, axis?: number | null): Tensor => {
    const [source, along] = alongOrFlat(x, axis);
    const { shape } = source;
    const { values } = countsFor(source, along, counts as TensorLike);
    if (!values)
      throw wrongType(
        'counts in a tensor give a shape that only the device knows. Use await repeatAsync(x, counts).',
      );
    let total = 0;
    const ends = Array.from(values, (count, position) => {
      if (count < 0) throw outOfRange(negativeCount(position, count));
      total += count;
      return total;
    });
    if (values.length === 1) {
      const repeated = broadcastTo(expandDims(source, along + 1), inserted(shape, along + 1, total));
      return reshape(repeated, replaced(shape, along, shape[along] * total));
    }
    checkSize([total], source.dtype);
    return takeAt(source, runsOf(tensor(ends, null, 'int32'), total), along);
  },
);

/** `repeat` for counts in a tensor. It reads back only their sum. */
export const repeatAsync = asyncOp(
  'repeatAsync',
  function* (x: TensorLike, counts: TensorLike, axis?: number | null): Stages<Tensor> {
    const [given, along] = alongOrFlat(x, axis);
    const source = clone(given);
    const { node } = countsFor(source, along, counts);
    if (!node) return repeat(source, counts as number[], along);
    const each = broadcastTo(flatten(cast(new Tensor(node), 'int32')), [source.shape[along]]);
    const checked = ensure(each, less(each, 0), [each], negativeCount);
    const [total] = yield* readTotal(checked);
    return takeAt(source, runsOf(cumsum(checked), total), along);
  },
);
