/** The namespace `ragged`: the ways to make a ragged tensor. */
import type { DType } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { flattenValues, type HostValues, isList } from '../../engine/basics/host-values.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { cast, clone, tensor } from '../../ops/creation/creation.js';
import { ensure } from '../../ops/indexing/ensure.js';
import { type Indices, toIndices } from '../../ops/indexing/indices.js';
import { pad } from '../../ops/indexing/pad.js';
import { cumsum } from '../../ops/math/cumulative.js';
import { less } from '../../ops/math/logic.js';
import { checkedSplits } from '../sparse/splits.js';
import { RaggedTensor } from './ragged-tensor.js';

function build(values: TensorLike, splits: Indices, name: string): RaggedTensor {
  const entries = clone(values);
  if (entries.rank === 0) throw invalid('values must have an axis of entries, got a scalar.');
  const checked = checkedSplits(splits, entries.shape[0], name);
  if (!splits.values) return new RaggedTensor(entries, checked);
  let longest = 0;
  for (let i = 1; i < splits.values.length; i++)
    longest = Math.max(longest, splits.values[i] - splits.values[i - 1]);
  return new RaggedTensor(entries, checked, longest);
}

/** Cuts `values` at `rowSplits`, which rise from 0 to the number of values. */
export const fromRowSplits = op(
  'ragged.fromRowSplits',
  (values: TensorLike, rowSplits: TensorLike): RaggedTensor => {
    const splits = toIndices(rowSplits, 'rowSplits');
    if (splits.shape.length === 1 && splits.shape[0] > 0) return build(values, splits, 'rowSplits');
    throw invalid(`rowSplits must be a vector that starts with 0, got shape ${show(splits.shape)}.`);
  },
);

const negativeLength = (row: number, length: number): string =>
  `row ${row} has length ${length}, but a length must not be negative.`;

/** Cuts `values` into rows of these lengths, which add up to the number of values. */
export const fromRowLengths = op(
  'ragged.fromRowLengths',
  (values: TensorLike, lengths: TensorLike): RaggedTensor => {
    const given = toIndices(lengths, 'lengths');
    if (given.shape.length !== 1) throw invalid(`lengths must be a vector, got shape ${show(given.shape)}.`);
    const name = 'the running sum of the lengths';
    if (given.node) {
      const each = cast(new Tensor(given.node), 'int32');
      return build(
        values,
        toIndices(pad(cumsum(ensure(each, less(each, 0), [each], negativeLength)), [[1, 0]])),
        name,
      );
    }
    const splits = new Float64Array(given.values.length + 1);
    for (let row = 0; row < given.values.length; row++) {
      if (given.values[row] < 0) throw outOfRange(negativeLength(row, given.values[row]));
      splits[row + 1] = splits[row] + given.values[row];
    }
    return build(values, { shape: [splits.length], values: splits }, name);
  },
);

/** A ragged tensor from a list of arrays or typed arrays. */
export const fromArrays = op(
  'ragged.fromArrays',
  (rows: readonly HostValues[], dtype?: DType): RaggedTensor => {
    if (!Array.isArray(rows) || !rows.every(isList))
      throw wrongType(`expected a list of arrays, got ${show(rows)}.`);
    const lists = rows as ArrayLike<HostValues>[];
    // Typed rows of one kind keep their dtype.
    const [kind, ...others] = new Set(
      lists.map((row) => (Array.isArray(row) ? 'float32' : flattenValues(row).dtype)),
    );
    const implied = others.length || kind === 'float32' ? undefined : kind;
    const values = tensor(
      lists.flatMap((row) => Array.from(row)),
      null,
      dtype ?? implied,
    );
    return fromRowLengths(
      values,
      lists.map(({ length }) => length),
    );
  },
);
