/** Exact scalings by powers of two, before a Schur form. The matrices have one leading axis. */

import { upTo } from '../../engine/basics/shape.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { zeros } from '../creation/creation.js';
import { finfo } from '../creation/limits.js';
import { abs, add, clipByValue, div, floor, minimum, mul, sub } from '../math/arithmetic.js';
import { trunc } from '../math/float-parts.js';
import { greater, where } from '../math/logic.js';
import { log } from '../math/math.js';
import { exp2 } from '../math/powers.js';
import { max } from '../math/reduction.js';
import { stored } from '../shapes/views.js';
import { asColumn, asRow } from './decompose.js';

const BALANCING_ROUNDS = 8;
/** The most doublings of a row in one round, which keeps the product of all rounds within float32. */
const MOST_DOUBLINGS = 12;

const exponentOf = (x: Tensor): Tensor => mul(log(x), Math.LOG2E);

/** `D⁻¹ a D`, whose rows are about as large as its columns, and D's diagonal of powers of two. The units of the axes then cost no digits. */
export function balanced(a: Tensor): [Tensor, units: Tensor] {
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

/** For each matrix, the normal power of two that is about the size of its largest element, as `[count, 1, 1]`. */
export function scaleOf(a: Tensor): Tensor {
  const reach = -Math.log2(finfo(a.dtype).tiny);
  return stored(exp2(clipByValue(floor(exponentOf(max(abs(a), [1, 2], true))), -reach, reach)));
}
