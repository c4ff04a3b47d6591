/** NumPy's `repeat`. */
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { inserted, replaced } from '../../engine/basics/lists.js';
import { checkSize } from '../../engine/graph/node.js';
import { asyncOp, op, type Stages } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast, clone, tensor } from '../creation/creation.js';
import { ensure } from '../indexing/ensure.js';
import { takeAt } from '../indexing/gather.js';
import { type Indices, toIndices } from '../indexing/indices.js';
import { maximum } from '../math/arithmetic.js';
import { cumsum } from '../math/cumulative.js';
import { notEqual } from '../math/logic.js';
import { alongOrFlat, broadcastTo, expandDims, flatten, reshape } from '../shapes/views.js';
import { readTotal, runsOf } from './runs.js';

const badCount = (position: number, count: number): string =>
  `counts must ${count < 0 ? 'not be negative' : 'fit int32'}, got ${count} at position ${position}.`;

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
      if (count < 0) throw outOfRange(badCount(position, count));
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
    if (!countsFor(source, along, counts).node) return repeat(source, counts as number[], along);
    const each = broadcastTo(flatten(counts), [source.shape[along]]);
    const narrow = cast(each, 'int32');
    const checked = ensure(narrow, notEqual(maximum(narrow, 0), each), [each], badCount);
    const [total] = yield* readTotal(checked);
    return takeAt(source, runsOf(cumsum(checked), total), along);
  },
);
