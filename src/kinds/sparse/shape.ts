/** Ops that move every entry to new coordinates. */

import { integers } from '../../engine/basics/arguments.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { replaced } from '../../engine/basics/lists.js';
import { resolveAxes, resolveAxis, type Shape, sameShape, sizeOf, upTo } from '../../engine/basics/shape.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { cast, zeros } from '../../ops/creation/creation.js';
import { unravel } from '../../ops/indexing/coordinates.js';
import { add, floorDiv, mod, mul, sub } from '../../ops/math/arithmetic.js';
import { concat as concatDense } from '../../ops/shapes/joining.js';
import * as graph from '../../primitives/index.js';
import { checkDenseShape } from './construct.js';
import { assemble, columnsOf, factsOf, flatPositions, toSparse } from './pattern.js';
import { toWidenable } from './repeats.js';
import type { SparseTensor } from './sparse-tensor.js';

/** Reorders the axes, by default in reverse. The entries keep their order. */
export const transpose = op(
  'sparse.transpose',
  (s: SparseTensor, perm?: readonly number[] | null): SparseTensor => {
    const own = toSparse(s);
    const shape = own.denseShape;
    const order = perm == null ? upTo(shape.length).reverse() : resolveAxes(integers('perm', perm), shape);
    if (order.length !== shape.length)
      throw invalid(
        `perm must list each of the ${shape.length} axes of shape ${show(shape)}, got ${show(perm)}.`,
      );
    const columns = columnsOf(own);
    return assemble(
      order.map((axis) => columns[axis]),
      own.values,
      order.map((axis) => shape[axis]),
      { ...factsOf(own), sortedAxes: 0 },
    );
  },
);

const exactSize = (shape: Shape): bigint => shape.reduce((size, length) => size * BigInt(length), 1n);

/**
 * Coordinates in `to` for those in `from`, when a flat position would not fit 32 bits. It is Horner's rule on a number
 * whose digits are the new coordinates: times the next old length, plus the next old coordinate.
 */
function convertRadix(columns: readonly Tensor[], from: Shape, to: Shape): Tensor[] {
  const digits = to.map(() => zeros(columns[0].shape, 'uint32'));
  const word = (value: number) => graph.constant(value, 'uint32');
  columns.forEach((column, axis) => {
    let carry = cast(column, 'uint32');
    for (let place = to.length - 1; place >= 0; place--) {
      const whole = new Tensor(graph.map('mulDiv', digits[place].node, word(from[axis]), word(to[place])));
      const rest = add(sub(mul(digits[place], from[axis]), mul(whole, to[place])), carry);
      digits[place] = mod(rest, to[place]);
      carry = add(whole, floorDiv(rest, to[place]));
    }
  });
  return digits.map((digit) => cast(digit, 'int32'));
}

/** The same elements in another dense shape, of any size. One length may be -1, and is then worked out. */
export const reshape = op('sparse.reshape', (s: SparseTensor, shape: Shape): SparseTensor => {
  const own = toSparse(s);
  const from = own.denseShape;
  const asked = integers('shape', shape, -1);
  const known = exactSize(asked.filter((length) => length >= 0));
  const target =
    asked.includes(-1) && known ? replaced(asked, asked.indexOf(-1), Number(exactSize(from) / known)) : asked;
  if (target.includes(-1) || exactSize(target) !== exactSize(from)) {
    throw invalid(
      `denseShape ${show(from)} has ${exactSize(from)} elements, which do not fit shape ${show(asked)}.`,
    );
  }
  const to = checkDenseShape(target);
  const old = columnsOf(own);
  const columns =
    sizeOf(from) <= MAX_SIZE ? unravel(flatPositions(old, from, own.nnz), to) : convertRadix(old, from, to);
  const { sortedAxes, unique } = factsOf(own);
  return assemble(columns, own.values, to, {
    sortedAxes: sortedAxes === from.length ? to.length : 0,
    unique,
  });
});

/** Joins sparse tensors along an axis. The entries of each come after those of the one before. */
export const concat = op('sparse.concat', (list: readonly SparseTensor[], axis: number = 0): SparseTensor => {
  if (!Array.isArray(list) || list.length === 0)
    throw wrongType(`expected a list of at least one sparse tensor, got ${show(list)}.`);
  const given = list.map(toSparse);
  const parts = given.every(({ dtype }) => dtype === given[0].dtype) ? given : given.map(toWidenable);
  const first = parts[0].denseShape;
  const along = resolveAxis(axis, first);
  let end = 0;
  const moved = parts.map(({ indices, denseShape }, i) => {
    if (
      denseShape.length !== first.length ||
      !sameShape(replaced(denseShape, along), replaced(first, along))
    ) {
      throw invalid(
        `the shapes must agree on every axis but ${axis}, but tensor 0 has shape ${show(first)} and tensor ${i} has ${show(denseShape)}.`,
      );
    }
    const shift = first.map((_, other) => (other === along ? end : 0));
    end += denseShape[along];
    return i ? add(indices, shift) : indices;
  });
  const shape = checkDenseShape(replaced(first, along, end));
  const facts = parts.map(factsOf);
  const sortedAxes = along === 0 ? Math.min(...facts.map((each) => each.sortedAxes)) : 0;
  return assemble(concatDense(moved), concatDense(parts.map(({ values }) => values)), shape, {
    sortedAxes,
    unique: facts.every(({ unique }) => unique),
  });
});
