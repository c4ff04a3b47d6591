/** Elementwise arithmetic. A dense operand is read where it is needed, and never tiled. */

import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { rowMajor } from '../../engine/basics/layout.js';
import { broadcastsTo, sameShape } from '../../engine/basics/shape.js';
import { asyncOp, callBack, op, type Stages } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { findTrue } from '../../ops/indexing/masks.js';
import { scatterAt } from '../../ops/indexing/scatter.js';
import { factorsOf } from '../../ops/linalg/matmul.js';
import * as dense from '../../ops/math/arithmetic.js';
import type { BinaryOp } from '../../ops/math/elementwise.js';
import { equal } from '../../ops/math/logic.js';
import { all } from '../../ops/math/reduction.js';
import { toTensorBeside } from '../../ops/operands.js';
import { concat } from '../../ops/shapes/joining.js';
import { broadcastTo, reshape, stretchOf } from '../../ops/shapes/views.js';
import { readSelection, select, withIndexAxes } from '../../primitives/gather/selection.js';
import { densePositions, toDense } from './dense.js';
import { merged, reorder } from './order.js';
import { assemble, columnsOf, toUniqueSparse, withValues } from './pattern.js';
import { leadingEntries, onlyAt, toWidenable } from './repeats.js';
import { SparseTensor } from './sparse-tensor.js';

/** The slices of `source` at the coordinates in `columns`, one column for each leading axis. Lengths of 1 broadcast. */
export function lookUp(source: Tensor, columns: readonly Tensor[]): Tensor {
  const { shape, node } = source;
  const picks = columns.flatMap((column, axis) =>
    shape[axis] === 1 ? [] : [{ axis, indices: column.node }],
  );
  return new Tensor(
    readSelection(
      node,
      select(shape, withIndexAxes(rowMajor(shape), 0, columns.length, columns[0].shape), picks, 1),
    ),
  );
}

/** A dense operand, broadcast to the shape of `s`, at its stored positions. */
function atEntries(s: SparseTensor, operand: Tensor): Tensor {
  const { denseShape } = s;
  if (broadcastsTo(operand.shape, denseShape)) {
    return lookUp(
      reshape(operand, [...denseShape.slice(operand.rank).map(() => 1), ...operand.shape]),
      columnsOf(s),
    );
  }
  const hint =
    operand.rank === 1 && operand.size === denseShape[0] ? " For one value per row, use .at(':, None')." : '';
  throw invalid(
    `a dense operand of shape ${show(operand.shape)} does not broadcast to denseShape ${show(denseShape)}.${hint}`,
  );
}

/**
 * Replaces the stored values by `fn(values, ...d)`, where each `d` is a dense operand, broadcast and read at the stored
 * positions. What is not stored stays zero.
 */
export const mapValues = op(
  'sparse.mapValues',
  (
    s: SparseTensor,
    fn: (values: Tensor, ...operands: Tensor[]) => Tensor,
    ...operands: TensorLike[]
  ): SparseTensor => {
    const own = toUniqueSparse(s);
    if (typeof fn !== 'function') throw wrongType(`expected a function of the values, got ${show(fn)}.`);
    const others = operands.map((operand) => atEntries(own, toTensorBeside(operand, own.dtype)));
    const result = callBack(() => fn(own.values, ...others));
    if (result instanceof Tensor && sameShape(result.shape, [own.nnz])) return withValues(own, result);
    throw invalid(`the function must return a tensor of shape ${show([own.nnz])}, got ${show(result)}.`);
  },
);

/** An op of one sparse and one dense operand, in either order. */
export type Mixed<Result> = (a: SparseTensor | TensorLike, b: SparseTensor | TensorLike) => Result;

/**
 * The sparse one of two operands, with its values in their common dtype; the dense one; whether that came first; and
 * the entries that count, if not all do.
 */
export function splitSparseDense(
  a: unknown,
  b: unknown,
  bothSparse: string,
): [SparseTensor, Tensor, denseFirst: boolean, leading?: Tensor] {
  const denseFirst = b instanceof SparseTensor;
  if (denseFirst && a instanceof SparseTensor) throw wrongType(`both operands are sparse. ${bothSparse}`);
  const s = toWidenable(denseFirst ? b : a);
  const [values, other] = factorsOf(s.values, (denseFirst ? a : b) as TensorLike);
  return [values.node === s.values.node ? s : withValues(s, values), other, denseFirst, leadingEntries(s)];
}

const everywhere = (name: string, apply: BinaryOp, bothSparse: string): Mixed<Tensor> =>
  op(name, (a: unknown, b: unknown) => {
    const [s, other, denseFirst] = splitSparseDense(a, b, bothSparse);
    const inOrder = (stored: TensorLike, rest: TensorLike): Tensor =>
      denseFirst ? apply(rest, stored) : apply(stored, rest);
    if (!broadcastsTo(other.shape, s.denseShape)) return inOrder(toDense(s), other);
    const positions = densePositions(s);
    return scatterAt('add', broadcastTo(inOrder(0, other), s.denseShape), positions, inOrder(s.values, 0));
  });

/** The sum with a dense operand, at every position: a dense tensor. */
export const add: Mixed<Tensor> = everywhere('sparse.add', dense.add, 'Use await sparse.addSparse(s, t).');
/** The difference with a dense operand, at every position: a dense tensor. To change only stored values, use `mapValues`. */
export const sub: Mixed<Tensor> = everywhere(
  'sparse.sub',
  dense.sub,
  'Use await sparse.addSparse(s, t.mul(-1)).',
);

/** The stored values times a dense operand, which broadcasts. It stays sparse. */
export const mul: Mixed<SparseTensor> = op('sparse.mul', (a: unknown, b: unknown) => {
  const [s, other, , leading] = splitSparseDense(a, b, 'Use await sparse.mulSparse(s, t).');
  return withValues(s, onlyAt(leading, dense.mul(s.values, atEntries(s, other))));
});

/** The stored values divided by a dense operand, which broadcasts. What is not stored stays zero, even over zero. */
export const div = op('sparse.div', (s: SparseTensor, divisor: TensorLike): SparseTensor => {
  const own = toWidenable(s);
  const quotients = dense.div(own.values, atEntries(own, toTensorBeside(divisor, own.dtype)));
  return withValues(own, onlyAt(leadingEntries(own), quotients));
});

function alike(s: SparseTensor, t: SparseTensor): SparseTensor[] {
  const both = [s, t].map(toWidenable);
  if (!sameShape(s.denseShape, t.denseShape))
    throw invalid(`the shapes must be equal, got ${show(s.denseShape)} and ${show(t.denseShape)}.`);
  return factorsOf(...both.map(({ values }) => values)).map((values, i) => withValues(both[i], values));
}

/** All the entries of two tensors of one shape. */
const together = ([s, t]: readonly SparseTensor[]): SparseTensor =>
  assemble(concat([s.indices, t.indices]), concat([s.values, t.values]), s.denseShape, {
    sortedAxes: 0,
    unique: false,
  });

/** The sum of two sparse tensors of one shape, stored wherever either is. */
export const addSparse = asyncOp(
  'sparse.addSparse',
  (s: SparseTensor, t: SparseTensor): Stages<SparseTensor> => merged(together(alike(s, t))),
);

/** The product of two sparse tensors of one shape, stored wherever both are. */
export const mulSparse = asyncOp(
  'sparse.mulSparse',
  function* (s: SparseTensor, t: SparseTensor): Stages<SparseTensor> {
    const [a, b] = alike(s, t);
    // Each has its coordinates once, so in the sorted whole the shared ones are neighbours.
    const { indices, values, nnz, denseShape } = reorder(together([yield* merged(a), yield* merged(b)]));
    const pairs = Math.max(nnz - 1, 0);
    const firsts = yield* findTrue(
      all(equal(stretchOf(indices, 0, 0, pairs), stretchOf(indices, 0, nnz - pairs)), 1),
    );
    const products = dense.mul(takeAt(values, firsts), takeAt(values, dense.add(firsts, 1)));
    return assemble(takeAt(indices, firsts), products, denseShape, {
      sortedAxes: denseShape.length,
      unique: true,
    });
  },
);
