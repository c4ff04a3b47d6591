/** Matrix products with a sparse operand. Their work follows the stored values, however unevenly the rows share them. */

import { invalid, show } from '../../engine/basics/errors.js';
import { broadcastShapes, type Shape, sizeOf, upTo } from '../../engine/basics/shape.js';
import { checkSize, MAX_SIZE } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { cast } from '../../ops/creation/creation.js';
import { asInexact } from '../../ops/float-op.js';
import { factorsOf } from '../../ops/linalg/matmul.js';
import { mul } from '../../ops/math/arithmetic.js';
import { concat } from '../../ops/shapes/joining.js';
import { expandDims, reshape, stretchOf, swapAxes, transpose } from '../../ops/shapes/views.js';
import { lookUp, type Mixed, splitSparseDense } from './arithmetic.js';
import { foldBetween } from './order.js';
import { Ordering } from './pattern.js';
import { onlyAt } from './repeats.js';
import type { SparseTensor } from './sparse-tensor.js';

/** Refuses shapes that have no matrix product. */
export function checkInner(left: Shape, right: Shape): void {
  const [columns, rows] = [left.at(-1), right.at(-Math.min(right.length, 2))];
  if (left.length > 0 && right.length > 0 && columns === rows) return;
  const why =
    left.length && right.length
      ? `the first has ${columns} columns, but the second has ${rows} rows`
      : 'a scalar has no matrix product';
  throw invalid(`shapes ${show(left)} and ${show(right)} do not multiply: ${why}.`);
}

/** For each position along the axes `rows` of `s`, the sum of its entries times the slices of `table` at their axes `keys`. */
function contract(
  s: SparseTensor,
  rows: readonly number[],
  keys: readonly number[],
  table: Tensor,
  leading?: Tensor,
): Tensor {
  const ordering = new Ordering(s, rows);
  const last = table.rank - 1;
  const values = reshape(ordering.values(), [s.nnz, ...table.shape.slice(keys.length).map(() => 1)]);
  const counted = leading && reshape(ordering.arrange(leading), values.shape);
  const columns = keys.map((axis) => ordering.column(axis));
  // The products are never stored, but their positions must still fit int32.
  const most = Math.max(
    Math.floor(MAX_SIZE / Math.max(s.nnz * sizeOf(table.shape.slice(keys.length, last)), 1)),
    1,
  );
  const parts = upTo(Math.max(Math.ceil(table.shape[last] / most), 1)).map((part) => {
    const stretch = stretchOf(table, last, part * most, Math.min(most, table.shape[last] - part * most));
    const factors = factorsOf(values, lookUp(stretch, columns));
    const [a, b] = factors.map((factor) => (factor.dtype === 'float16' ? asInexact(factor) : factor));
    return cast(foldBetween('add', ordering.splits(), onlyAt(counted, mul(a, b))), factors[0].dtype);
  });
  return concat(parts, -1);
}

/**
 * Sparse × dense or dense × sparse, by the rules of the dense `matMul`: vectors, matrices, and batch axes that broadcast.
 * The result is dense, and has the same bits on every run.
 */
export const matMul: Mixed<Tensor> = op('sparse.matMul', (a: unknown, b: unknown) => {
  const [s, given, denseFirst, leading] = splitSparseDense(a, b, 'Use await sparse.matMulSparse(s, t).');
  const shape = s.denseShape;
  const rank = shape.length;
  if (denseFirst) checkInner(given.shape, shape);
  else checkInner(shape, given.shape);
  // Dense × sparse is the transpose of the product of the transposes, in the other order.
  const matrices = given.rank === 1 ? expandDims(given, 1) : denseFirst ? swapAxes(given, -1, -2) : given;
  const inner = rank > 1 && denseFirst ? rank - 2 : rank - 1;
  const outer = rank > 1 ? [2 * rank - 3 - inner] : [];
  const batch = broadcastShapes([shape.slice(0, -2), matrices.shape.slice(0, -2)], 'the batch axes');
  const count = batch.length;
  const table = reshape(matrices, [...batch.slice(matrices.rank - 2).map(() => 1), ...matrices.shape]);

  // A batch axis that only the dense operand has is just more columns.
  const shift = count - Math.max(rank - 2, 0);
  const paired = upTo(count).filter((axis) => shape[axis - shift] === batch[axis]);
  const unpaired = upTo(count).filter((axis) => !paired.includes(axis));
  const [rows, keys] = [outer, [inner]].map((last) => [...paired.map((axis) => axis - shift), ...last]);
  const lengths = [...batch, outer.length ? shape[outer[0]] : 1, table.shape[count + 1]];
  checkSize(lengths, s.dtype);
  const order = [...paired, count, ...unpaired, count + 1];
  const sums = reshape(
    contract(s, rows, keys, transpose(table, order), leading),
    order.map((axis) => lengths[axis]),
  );
  const product = transpose(
    sums,
    upTo(count + 2).map((axis) => order.indexOf(axis)),
  );
  const sides = [rank > 1 ? [lengths[count]] : [], given.rank > 1 ? [lengths[count + 1]] : []];
  return reshape(denseFirst ? swapAxes(product, -1, -2) : product, [
    ...batch,
    ...(denseFirst ? sides.reverse() : sides).flat(),
  ]);
});
