/** Symmetric eigenproblems: reflections make the matrix tridiagonal, and shifted QR steps make that diagonal. */
import type { Problem } from './iteration.js';
import {
  givens,
  iterate,
  leadingSign,
  PROBLEM_COLUMNS,
  problemIn,
  wilkinsonShift,
  withUnitScale,
  writeInOrder,
  writeVector,
} from './iteration.js';
import type { Real, SerialAlgorithm } from './machine.js';
import { count } from './machine.js';
import type { Matrix, Reflectors } from './reflectors.js';
import { makeReflector, multiplyOut, reflectorAt } from './reflectors.js';

/** Works on the lower triangle only. */
function tridiagonalize({ m, side, a, d, e, spare }: Problem): Reflectors {
  const { add, sub, mul, get } = m;
  const reflectors: Reflectors = { vectors: a, taus: spare(0, 0), rows: side, steps: sub(side, 1), shift: 1 };
  const w = spare(0, 1);
  count(m, 0, reflectors.steps, (k) => {
    const [v, length, tau] = reflectorAt(m, reflectors, k);
    m.set(e(k), makeReflector(m, v, length, tau));
    const eachColumn = (visit: (column: Real, v: Real, w: Real, length: Real) => void): void =>
      count(m, 0, length, (j) => {
        const diagonal = add(add(k, 1), j);
        visit(a(diagonal, diagonal), add(v, j), add(w, j), sub(length, j));
      });
    // The rest of the matrix loses v wᵀ + w vᵀ, where w is p - (tau pᵀv / 2) v, and p is tau A v.
    m.clear(w, length);
    eachColumn((column, v, w, length) => {
      m.set(w, add(get(w), m.dots(column, [v], length)[0]));
      m.addMultiples(add(column, 1), [add(w, 1)], [get(v)], sub(length, 1));
    });
    m.scale(w, get(tau), length);
    m.addMultiples(v, [w], [mul(mul(get(tau), -0.5), m.dots(v, [w], length)[0])], length);
    eachColumn((column, v, w, length) => {
      m.addMultiples(v, [column], [sub(0, get(w))], length);
      m.addMultiples(w, [column], [sub(0, get(v))], length);
    });
  });
  count(m, 0, side, (k) => m.set(d(k), get(a(k, k))));
  return reflectors;
}

/** Chases the bulge of one shift down a block. */
function step({ m, side, d, e }: Problem, vectors: Matrix | undefined, low: Real, high: Real): void {
  const { add, sub, mul, get, set } = m;
  const shift = wilkinsonShift(m, get(d(sub(high, 1))), get(e(sub(high, 1))), get(d(high)));
  const [x, bulge] = [m.variable(sub(get(d(low)), shift)), m.variable(get(e(low)))];
  count(m, low, high, (k) => {
    const next = add(k, 1);
    const [c, s, r] = givens(m, x.get(), bulge.get());
    const t = add(mul(s, sub(get(d(next)), get(d(k)))), mul(mul(2, c), get(e(k))));
    set(e(sub(k, 1)), r);
    set(d(k), add(get(d(k)), mul(s, t)));
    set(d(next), sub(get(d(next)), mul(s, t)));
    x.set(sub(mul(c, t), get(e(k))));
    bulge.set(mul(s, get(e(next))));
    set(e(next), mul(c, get(e(next))));
    if (vectors) m.rotate(vectors(0, k), vectors(0, next), c, s, side);
  });
  set(e(sub(high, 1)), x.get());
}

/** See the file's header. */
export const serialEigh: SerialAlgorithm = {
  inDoubles: true,
  spareColumns: ({ width }) => PROBLEM_COLUMNS + width,
  run(m, sizes, matrix, isDouble) {
    const problem = problemIn(m, sizes, matrix);
    const vectors = sizes.width ? problem.square(0) : undefined;
    withUnitScale(problem, true, (scale) => {
      const reflectors = tridiagonalize(problem);
      if (vectors) multiplyOut(m, reflectors, vectors, problem.side);
      iterate(problem, isDouble, { step: (low, high) => step(problem, vectors, low, high) });
      writeInOrder(problem, scale, false, (i, rank) => {
        if (vectors)
          writeVector(problem, vectors(0, i), leadingSign(problem, vectors(0, i)), [0, 'column', rank]);
      });
    });
  },
};
