/** Singular values of square matrices, after Golub and Kahan: reflections make the matrix bidiagonal, and shifted QR steps diagonal. */
import type { Problem } from './iteration.js';
import {
  givens,
  iterate,
  leadingSign,
  NEGLIGIBLE,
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
import { makeReflector, multiplyOut, reflect, reflectorAt } from './reflectors.js';

/** The left and the right vectors, or neither. */
type Vectors = readonly Matrix[];

/** Returns the reflectors of each side. */
function bidiagonalize({ m, side, a, d, e, spare, square }: Problem): Reflectors[] {
  const { add, sub, mul, get } = m;
  const left: Reflectors = { vectors: a, taus: spare(0, 0), rows: side, steps: side, shift: 0 };
  const right: Reflectors = {
    vectors: square(0),
    taus: spare(0, 1),
    rows: side,
    steps: sub(side, 1),
    shift: 1,
  };
  const w = spare(0, 2);
  count(m, 0, side, (k) => {
    const next = add(k, 1);
    const column = reflectorAt(m, left, k);
    m.set(d(k), makeReflector(m, ...column));
    reflect(m, column, a, k, [next, side]);
    const [v, length, tau] = reflectorAt(m, right, k);
    count(m, next, side, (j) => m.set(right.vectors(j, k), get(a(k, j))));
    m.set(e(k), makeReflector(m, v, length, tau));
    const end = m.select(m.equal(get(tau), 0), next, side);
    m.clear(w, length);
    count(m, next, end, (j) => m.addMultiples(a(next, j), [w], [get(right.vectors(j, k))], length));
    m.scale(w, mul(get(tau), -1), length);
    count(m, next, end, (j) => m.addMultiples(w, [a(next, j)], [get(right.vectors(j, k))], length));
  });
  return [left, right];
}

/** Chases the bulge of one shift down a block, by turns from the right and from the left. */
function step({ m, side, d, e }: Problem, [u, v]: Vectors, low: Real, high: Real): void {
  const { add, sub, mul, get, set } = m;
  const squareAt = (position: Real): Real => mul(get(position), get(position));
  const columnSquare = (j: Real): Real => add(squareAt(d(j)), squareAt(e(sub(j, 1))));
  const before = sub(high, 1);
  const shift = wilkinsonShift(
    m,
    columnSquare(before),
    mul(get(d(before)), get(e(before))),
    columnSquare(high),
  );
  const [x, bulge] = [m.variable(sub(squareAt(d(low)), shift)), m.variable(mul(get(d(low)), get(e(low))))];
  count(m, low, high, (k) => {
    const next = add(k, 1);
    // Along the two diagonals in turn, each rotation ends one element and mixes the two after it.
    const chase = (vectors: Matrix | undefined, ...[ended, first, second, third]: Real[]): void => {
      const [c, s, r] = givens(m, x.get(), bulge.get());
      set(ended, r);
      x.set(add(mul(c, get(first)), mul(s, get(second))));
      set(second, sub(mul(c, get(second)), mul(s, get(first))));
      bulge.set(mul(s, get(third)));
      set(third, mul(c, get(third)));
      if (vectors) m.rotate(vectors(0, k), vectors(0, next), c, s, side);
    };
    chase(v, e(sub(k, 1)), d(k), e(k), d(next));
    chase(u, d(k), e(k), d(next), e(next));
  });
  set(e(before), x.get());
}

/** Rotates the element beside a zero of the diagonal along its row, and out of the block below. */
function detach({ m, side, d, e }: Problem, [u]: Vectors, low: Real, high: Real): void {
  const row = m.sub(low, 1);
  const stray = m.variable(m.get(e(row)));
  count(m, low, m.add(high, 1), (i) => {
    const [c, s, r] = givens(m, m.get(d(i)), stray.get());
    m.set(d(i), r);
    stray.set(m.mul(m.sub(0, s), m.get(e(i))));
    m.set(e(i), m.mul(c, m.get(e(i))));
    if (u) m.rotate(u(0, i), u(0, row), c, s, side);
  });
}

/** See the file's header. */
export const serialSvd: SerialAlgorithm = {
  inDoubles: true,
  spareColumns: ({ rows, width }) => PROBLEM_COLUMNS + rows + width,
  run(m, sizes, matrix, isDouble) {
    const problem = problemIn(m, sizes, matrix);
    const { side, a, d, square } = problem;
    // The right vectors take the place of the left reflectors.
    const vectors = sizes.width ? [square(1), a] : [];
    const [u, v] = vectors;
    withUnitScale(problem, false, (scale) => {
      const reflectors = bidiagonalize(problem);
      for (const [i, target] of vectors.entries()) multiplyOut(m, reflectors[i], target, side);
      iterate(problem, isDouble, {
        step: (low, high) => step(problem, vectors, low, high),
        reaches: (i) => m.less(NEGLIGIBLE, m.abs(m.get(d(i)))),
        detach: (low, high) => detach(problem, vectors, low, high),
      });
      count(m, 0, side, (i) => {
        if (u) m.when(m.less(m.get(d(i)), 0), () => m.scale(u(0, i), -1, side));
        m.set(d(i), m.abs(m.get(d(i))));
      });
      writeInOrder(problem, scale, true, (i, rank) => {
        if (!u) return;
        const sign = leadingSign(problem, v(0, i));
        writeVector(problem, u(0, i), sign, [0, 'column', rank]);
        writeVector(problem, v(0, i), sign, [1, 'row', rank]);
      });
    });
  },
};
