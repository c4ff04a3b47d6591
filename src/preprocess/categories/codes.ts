/** Between a matrix of codes, in which -1 is no category, and the ordinal or one-hot columns that users see. */
import { upTo } from '../../engine/basics/shape.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { columnsOf } from '../../kinds/sparse/pattern.js';
import { cast, fill, tensor } from '../../ops/creation/creation.js';
import { ensure } from '../../ops/indexing/ensure.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { scatterAt } from '../../ops/indexing/scatter.js';
import { add, floor, maximum, mul, sub } from '../../ops/math/arithmetic.js';
import {
  equal,
  greater,
  greaterEqual,
  less,
  logicalAnd,
  logicalNot,
  logicalOr,
  where,
} from '../../ops/math/logic.js';
import { argMax, max } from '../../ops/math/reduction.js';
import { upperBound } from '../../ops/order/search.js';
import { stack } from '../../ops/shapes/joining.js';
import { stretchOf } from '../../ops/shapes/views.js';
import { type Frame, requireWidth, tensorFrame } from '../data/frame.js';
import { denseOf, slotsFrame } from '../data/sparse-frame.js';

const total = (sizes: readonly number[]): number => sizes.reduce((sum, size) => sum + size, 0);

/** Where each of blocks of these sizes starts, when they lie end to end. */
export function startsOf(sizes: readonly number[]): number[] {
  let end = 0;
  return sizes.map((size) => {
    end += size;
    return end - size;
  });
}

/** A code of -1 stores a zero, so that the number of entries does not depend on the values and nothing is awaited. */
export function toOneHot(codes: Tensor, sizes: readonly number[], isSparse: boolean): Frame {
  const filled = upTo(sizes.length).filter((place) => sizes[place] > 0);
  const kept = filled.length < sizes.length ? takeAt(codes, tensor(filled, null, 'int32'), 1) : codes;
  const starts = startsOf(filled.map((place) => sizes[place]));
  const slots = { columns: add(maximum(kept, 0), starts), values: cast(greaterEqual(kept, 0), 'float32') };
  const frame = slotsFrame(slots, total(sizes));
  return isSparse ? frame : tensorFrame(denseOf(frame));
}

/** In each block the largest column of a dense frame, or the last of a sparse one, if it is above 0. */
export function fromOneHot(frame: Frame, sizes: readonly number[]): Tensor {
  requireWidth(frame, total(sizes));
  const { rowCount } = frame;
  const starts = startsOf(sizes);
  if (frame.sparse) {
    const s = frame.sparse();
    const [rows, columns] = columnsOf(s);
    const firsts = tensor(starts, null, 'int32');
    const blocks = sub(upperBound(firsts, columns), 1);
    const codes = where(greater(s.values, 0), sub(columns, takeAt(firsts, blocks)), -1);
    return scatterAt(
      'max',
      fill([rowCount, sizes.length], -1, 'int32'),
      add(mul(rows, sizes.length), blocks),
      codes,
    );
  }
  const columns = sizes.map((size, place) => {
    if (size === 0) return fill([rowCount], -1, 'int32');
    const block = stretchOf(frame.matrix(), 1, starts[place], size);
    return where(greater(max(block, 1), 0), argMax(block, 1), -1);
  });
  return stack(columns, 1);
}

/** Float32 positions in lists of these sizes as codes, and -1 where `isAbsent`. Any other value rejects the read. */
export function fromOrdinal(values: Tensor, sizes: readonly number[], isAbsent: Tensor): Tensor {
  const isCode = logicalAnd(
    equal(values, floor(values)),
    logicalAnd(greaterEqual(values, 0), less(values, sizes)),
  );
  const codes = cast(where(logicalAnd(isCode, logicalNot(isAbsent)), values, -1), 'int32');
  return ensure(codes, logicalNot(logicalOr(isCode, isAbsent)), [values], (position, value) => {
    const [row, place] = [Math.floor(position / sizes.length), position % sizes.length];
    return `row ${row} of column ${place} is ${value}, but must be a whole number from 0 to ${sizes[place] - 1}.`;
  });
}
