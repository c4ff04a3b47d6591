/** The eigenvalues and eigenvectors of real Schur forms, which have one leading axis. */

import { upTo } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast, eye, positionsAlong } from '../creation/creation.js';
import { finfo } from '../creation/limits.js';
import { pad } from '../indexing/pad.js';
import { matMul } from '../linalg/matmul.js';
import { abs, add, div, maximum, mul, neg, square, sub } from '../math/arithmetic.js';
import { complex, imag, real } from '../math/complex.js';
import { copySign } from '../math/float-parts.js';
import { equal, greater, less, logicalAnd, where } from '../math/logic.js';
import { sqrt } from '../math/math.js';
import { hypot } from '../math/powers.js';
import { diagonal } from '../shapes/matrices.js';
import { stored, stretchOf } from '../shapes/views.js';
import { asColumn, asRow } from './decompose.js';

/** The eigenvalues of a real Schur form, and the unitary matrix that makes each of its blocks of 2 × 2 triangular. */
export function splitBlocks(t: Tensor): [values: Tensor, rotation: Tensor] {
  const side = t.shape[1];
  const [along, b, c] = [0, 1, -1].map((offset) => diagonal(t, offset, 1, 2));
  const [a, d] = [0, 1].map((start) => stretchOf(along, 1, start, side - 1));
  const half = mul(sub(a, d), 0.5);
  const discriminant = add(square(half), mul(b, c));
  const [root, isReal] = [sqrt(abs(discriminant)), greater(discriminant, 0)];
  // The first value less d. Adding like signs cancels nothing, and the second value follows from the determinant.
  const [gap, height] = [add(half, where(isReal, copySign(root, half), 0)), where(isReal, 0, root)];
  const first = add(d, gap);
  const second = where(isReal, sub(d, div(mul(b, c), gap)), first);
  const length = hypot(hypot(gap, height), c);

  const isBlock = greater(abs(c), finfo('float32').tiny);
  const [atTop, atBottom] = [0, 1].map(
    (before) => (x: Tensor) =>
      pad(x, [
        [0, 0],
        [before, 1 - before],
      ]),
  );
  const inBlocks = (top: Tensor, bottom: Tensor, otherwise: TensorLike): Tensor =>
    stored(
      cast(
        where(atTop(isBlock), atTop(top), where(atBottom(isBlock), atBottom(bottom), otherwise)),
        'float32',
      ),
    );
  const [cosines, sines, turns] = [gap, c, height].map((part) => stored(div(part, length)));
  const onDiagonal = complex(inBlocks(cosines, cosines, 1), inBlocks(turns, neg(turns), 0));
  const offset = sub(positionsAlong([side, side], 0), positionsAlong([side, side], 1));
  const partner = where(
    equal(offset, 1),
    asRow(atTop(isBlock)),
    logicalAnd(equal(offset, -1), asRow(atBottom(isBlock))),
  );
  return [
    complex(inBlocks(first, second, along), inBlocks(height, neg(height), 0)),
    where(equal(offset, 0), asRow(onDiagonal), where(partner, asRow(inBlocks(sines, neg(sines), 0)), 0)),
  ];
}

/** The eigenvectors of upper triangles, a row at a time from the last. Equal values count as one rounding apart, and no element passes 1. */
export function vectorsOfTriangles(upper: Tensor, values: Tensor): Tensor {
  const [count, side] = values.shape;
  const { eps } = finfo('float32');
  const least = asRow(mul(maximum(abs(values), eps), eps));
  const differences = sub(asRow(values), asColumn(values));
  const gaps = stored(where(less(abs(differences), least), least, differences));
  const [rows, columns] = [0, 1].map((axis) => positionsAlong([side, side], axis));
  let x = eye(side, side, [count], 'complex64');
  for (const i of upTo(side - 1).reverse()) {
    const row = stored(div(matMul(stretchOf(upper, 1, i, 1), x), stretchOf(gaps, 1, i, 1)));
    const isRight = greater(columns, i);
    const growth = where(isRight, maximum(maximum(abs(real(row)), abs(imag(row))), 1), 1);
    x = stored(mul(where(logicalAnd(isRight, equal(rows, i)), row, x), div(1, growth)));
  }
  return x;
}
