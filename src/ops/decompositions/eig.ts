/** Eigenvalues and eigenvectors of any real, square matrices. All but their Schur form is composed, on batches with one leading axis. */

import { upTo } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { schur } from '../../primitives/decompose/schur.js';
import { cast, eye, positionsAlong, zeros } from '../creation/creation.js';
import { finfo } from '../creation/limits.js';
import { pad } from '../indexing/pad.js';
import { takeAlongAxis } from '../indexing/take.js';
import { matMul } from '../linalg/matmul.js';
import {
  abs,
  add,
  clipByValue,
  div,
  floor,
  maximum,
  minimum,
  mul,
  neg,
  square,
  sub,
} from '../math/arithmetic.js';
import { complex, conj, imag, real } from '../math/complex.js';
import { copySign, trunc } from '../math/float-parts.js';
import { equal, greater, less, logicalAnd, where } from '../math/logic.js';
import { log, sqrt } from '../math/math.js';
import { exp2, hypot } from '../math/powers.js';
import { max } from '../math/reduction.js';
import { diagonal, matrixTranspose } from '../shapes/matrices.js';
import { expandDims, reshape, stored, stretchOf } from '../shapes/views.js';
import { flattenBatch, restoreBatch, squareSideOf } from '../solvers/matrices.js';
import { decomposed, leadersOf, NOT_CONVERGED, realMatrices } from './decompose.js';
import { vectorNorm } from './norms.js';

const BALANCING_ROUNDS = 8;
/** The most doublings of a row in one round, which keeps the product of all rounds within float32. */
const MOST_DOUBLINGS = 12;

const asRow = (x: Tensor): Tensor => expandDims(x, 1);
const asColumn = (x: Tensor): Tensor => expandDims(x, 2);
const exponentOf = (x: Tensor): Tensor => mul(log(x), Math.LOG2E);

/** `D⁻¹ a D`, whose rows are about as large as its columns, and D's diagonal of powers of two. The units of the axes then cost no digits. */
function balanced(a: Tensor): [Tensor, units: Tensor] {
  let [even, exponents] = [a, zeros(a.shape.slice(0, 2), a.dtype)];
  for (const _ of upTo(BALANCING_ROUNDS)) {
    const [rows, columns] = [2, 1].map((axis) => max(abs(even), axis));
    // All axes move at once, so each goes half of the way.
    const wanted = trunc(div(sub(exponentOf(rows), exponentOf(columns)), 4));
    const step = where(
      greater(minimum(rows, columns), 0),
      clipByValue(wanted, -MOST_DOUBLINGS, MOST_DOUBLINGS),
      0,
    );
    const factors = stored(exp2(step));
    even = stored(mul(even, div(asRow(factors), asColumn(factors))));
    exponents = add(exponents, step);
  }
  return [even, exp2(sub(exponents, max(exponents, 1, true)))];
}

/** The eigenvalues of a real Schur form, and the unitary matrix that makes each of its blocks of 2 × 2 triangular. */
function splitBlocks(t: Tensor): [values: Tensor, rotation: Tensor] {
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
function vectorsOfTriangles(upper: Tensor, values: Tensor): Tensor {
  const [count, side] = values.shape;
  const { eps } = finfo('float32');
  const differences = sub(asRow(values), asColumn(values));
  const gaps = stored(where(less(abs(differences), eps), eps, differences));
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

/** Columns of length 1 whose largest element is real and positive. Those of real values are real, and those of a pair are conjugate. */
function standardized(vectors: Tensor, values: Tensor): Tensor {
  const heights = asRow(imag(values));
  const leaders = leadersOf(vectors);
  const turned = div(vectors, takeAlongAxis(vectors, leaders, 1));
  const isReal = equal(mul(heights, sub(positionsAlong(vectors.shape, 1), leaders)), 0);
  const own = stored(complex(real(turned), where(isReal, 0, imag(turned))));
  const unit = mul(own, div(1, vectorNorm(own, 2, 1, true)));
  return where(
    less(heights, 0),
    conj(takeAlongAxis(unit, maximum(sub(positionsAlong(unit.shape, 2), 1), 0), 2)),
    unit,
  );
}

function eigenpairs(x: TensorLike, hasVectors: boolean): Tensor[] {
  const [matrices] = realMatrices(x);
  const [batch, side] = squareSideOf(matrices);
  if (matrices.size === 0) return [zeros([...batch, side], 'complex64'), zeros(matrices.shape, 'complex64')];
  const [even, units] = balanced(flattenBatch(matrices));
  const reach = -Math.log2(finfo(even.dtype).tiny);
  const scale = stored(exp2(clipByValue(floor(exponentOf(max(abs(even), [1, 2], true))), -reach, reach)));
  const unitSized = restoreBatch(div(even, scale), batch);
  const [t, zt] = decomposed(schur, NOT_CONVERGED, unitSized, hasVectors ? side : 0).map((factor) =>
    flattenBatch(factor),
  );
  const [values, rotation] = splitBlocks(t);
  const size = cast(reshape(scale, [-1, 1]), 'float32');
  const results = [complex(mul(real(values), size), mul(imag(values), size))];
  if (hasVectors) {
    const [form, basis] = [t, mul(matrixTranspose(zt), asColumn(units))].map((each) =>
      matMul(cast(each, 'float32'), rotation),
    );
    const upper = matMul(conj(rotation), form, true);
    results.push(standardized(matMul(basis, vectorsOfTriangles(upper, values)), values));
  }
  return results.map((result) => restoreBatch(result, batch));
}

/**
 * The eigenvalues of each real matrix and its eigenvectors as columns, as complex64 and in no order. Of a conjugate pair, that with the
 * positive imaginary part comes first. For a symmetric matrix, `eigh` is faster. A matrix with a NaN or an infinity rejects the read.
 */
export const eig = op('linalg.eig', (x: TensorLike): { values: Tensor; vectors: Tensor } => {
  const [values, vectors] = eigenpairs(x, true);
  return { values, vectors };
});

/** The values of `eig`, which take less work by themselves. */
export const eigvals = op('linalg.eigvals', (x: TensorLike): Tensor => eigenpairs(x, false)[0]);
