/** The positions of the extremes of a sparse tensor, among which the zeros that are not stored count. */

import { outOfRange, show } from '../../engine/basics/errors.js';
import { otherAxes, resolveAxis, sizeOf, upTo } from '../../engine/basics/shape.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast, counting } from '../../ops/creation/creation.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { minimum, sub } from '../../ops/math/arithmetic.js';
import { equal, isNaN as isNan, logicalOr, where } from '../../ops/math/logic.js';
import { flatten, reshape } from '../../ops/shapes/views.js';
import { foldBetween, reorder } from './order.js';
import { columnsOf, flatPositions, Ordering, toUniqueSparse } from './pattern.js';
import { max, min, type SparseReduction } from './reduction.js';
import { transpose } from './shape.js';
import type { SparseTensor } from './sparse-tensor.js';

const positionOf = (name: string, extreme: SparseReduction) =>
  op(name, (s: SparseTensor, axis?: number | null): Tensor => {
    const { denseShape } = toUniqueSparse(s);
    const all = upTo(denseShape.length);
    const axes = axis == null ? all : [resolveAxis(axis, denseShape)];
    const others = otherAxes(denseShape, axes);
    if (sizeOf(axes.map((i) => denseShape[i])) > MAX_SIZE)
      throw outOfRange(`the positions in shape ${show(denseShape)} do not fit int32. Give an axis.`);
    const own = reorder(transpose(s, [...others, ...axes]));
    const split = others.length;
    const found = extreme(own, all.slice(split));
    const [columns, best] = [columnsOf(own), flatten(found)];
    const rows = flatPositions(columns.slice(0, split), found.shape, own.nnz);
    const places = flatPositions(columns.slice(split), own.denseShape.slice(split), own.nnz);
    const splits = new Ordering(own, upTo(split)).splits();
    const isBest = logicalOr(equal(own.values, takeAt(best, rows)), isNan(own.values));
    const stored = foldBetween('min', splits, where(isBest, places, MAX_SIZE));
    // The entries before a row's first gap are those whose place is their rank in the row.
    const isBeforeGap = equal(places, sub(counting(own.nnz), takeAt(splits, rows)));
    const firstGap = foldBetween('add', splits, cast(isBeforeGap, 'int32'));
    return reshape(where(equal(best, 0), minimum(stored, firstGap), stored), found.shape);
  });

/** The first position of the smallest element along `axis`, or with none in row-major order. It needs unique coordinates. */
export const argMin = positionOf('sparse.argMin', min);
/** The first position of the largest element along `axis`, or with none in row-major order. It needs unique coordinates. */
export const argMax = positionOf('sparse.argMax', max);
