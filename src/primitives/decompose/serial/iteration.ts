/** What the eigenvalues and the singular values share: implicitly shifted QR steps on two diagonals, and the order of the results. */
import { MOST_QR_STEPS, SIGN_TIE } from '../tuning.js';
import type { Machine, Real, Sizes, Truth } from './machine.js';
import { count } from './machine.js';
import type { Matrix } from './reflectors.js';
import { matrixAt } from './reflectors.js';

/** One matrix on its way to a diagonal. */
export interface Problem {
  readonly m: Machine;
  readonly sizes: Sizes;
  readonly side: Real;
  readonly matrix: Real;
  readonly a: Matrix;
  /** The positions of an element of the diagonal, and of the one beside it. That before the first may be written too. */
  d(i: Real): Real;
  e(i: Real): Real;
  /** Three vectors to work in. */
  readonly spare: Matrix;
  /** Some more matrices, by their number. */
  square(index: number): Matrix;
}

/** The columns that a problem takes beside its matrices. */
export const PROBLEM_COLUMNS = 5;

/** Lays out the machine's memory. */
export function problemIn(m: Machine, sizes: Sizes, matrix: Real): Problem {
  const { rows } = sizes;
  const [a, diagonals, spare] = [0, rows, rows + 2].map((first) => matrixAt(m, rows, first));
  const [d, e] = [diagonals(0, 0), diagonals(0, 1)].map((start) => (i: Real) => m.add(start, i));
  const square = (index: number): Matrix => matrixAt(m, rows, PROBLEM_COLUMNS + rows * (index + 1));
  return { m, sizes, side: m.size(rows), matrix, a, d, e, spare, square };
}

/** Reports that the matrix did not converge. */
export const fail = ({ m, sizes, matrix }: Problem): void => m.fail(m.sub(m.size(sizes.count), matrix));

/**
 * Scales the matrix, or its lower triangle, so that its largest element is about 1, and runs `body` with what that was. It fails if
 * that is not finite.
 */
export function withUnitScale(problem: Problem, isLower: boolean, body: (scale: Real) => void): void {
  const { m, side, a } = problem;
  const eachColumn = (visit: (x: Real, length: Real) => void): void =>
    count(m, 0, side, (j) => (isLower ? visit(a(j, j), m.sub(side, j)) : visit(a(0, j), side)));
  const largest = m.variable(2 ** -1022);
  eachColumn((x, length) => largest.set(m.max(largest.get(), m.magnitude(x, length))));
  m.when(
    m.less(largest.get(), Infinity),
    () => {
      eachColumn((x, length) => m.scale(x, m.div(1, largest.get()), length));
      body(largest.get());
    },
    () => fail(problem),
  );
}

const hypot = (m: Machine, a: Real, b: Real): Real => m.sqrt(m.add(m.mul(a, a), m.mul(b, b)));

/** The cosine and sine of the rotation that takes `(x, z)` to `(r, 0)`, and `r`. */
export function givens(m: Machine, x: Real, z: Real): [c: Real, s: Real, r: Real] {
  const r = hypot(m, x, z);
  const isTiny = m.less(r, 1e-150);
  return [m.select(isTiny, 1, m.div(x, r)), m.select(isTiny, 0, m.div(z, r)), r];
}

/** The eigenvalue of `[[a, b], [b, g]]` that is nearer to `g`. */
export function wilkinsonShift(m: Machine, a: Real, b: Real, g: Real): Real {
  const half = m.mul(m.sub(a, g), 0.5);
  const root = m.mul(hypot(m, half, b), m.select(m.less(half, 0), -1, 1));
  return m.sub(g, m.div(m.mul(b, b), m.add(half, root)));
}

/** An element of this size is lost beside the largest. */
export const NEGLIGIBLE = 2 ** -53;

/** How one kind of matrix is made diagonal. `low` and `high` are the ends of a block that has not fallen apart. */
interface Iteration {
  step(low: Real, high: Real): void;
  /** Whether a block goes on to row `i` above it, if `e(i)` counts; and how to be rid of `e(low - 1)` where it does not. */
  reaches?(i: Real): Truth;
  detach?(low: Real, high: Real): void;
}

/** Takes steps on the last block until no element beside the diagonal counts. */
export function iterate(problem: Problem, isDouble: boolean, { step, reaches, detach }: Iteration): void {
  const { m, side, d, e } = problem;
  const { add, sub, abs, get } = m;
  const counts = (i: Real): Truth => {
    const beside = m.mul(add(abs(get(d(i))), abs(get(d(add(i, 1))))), isDouble ? NEGLIGIBLE : 2 ** -32);
    return m.less(add(beside, NEGLIGIBLE), abs(get(e(i))));
  };
  const [last, budget] = [m.variable(sub(side, 1)), m.variable(m.mul(side, MOST_QR_STEPS))];
  m.set(e(-1), 0);
  m.set(e(last.get()), 0);
  m.repeatWhile(
    () => m.less(0, m.min(last.get(), budget.get())),
    () => {
      const high = last.get();
      const above = m.variable(sub(high, 1));
      m.repeatWhile(
        () => (reaches ? m.and(counts(above.get()), reaches(above.get())) : counts(above.get())),
        () => above.set(sub(above.get(), 1)),
      );
      const low = add(above.get(), 1);
      if (detach) m.when(counts(above.get()), () => detach(low, high));
      m.set(e(above.get()), 0);
      m.when(
        m.less(low, high),
        () => step(low, high),
        () => last.set(above.get()),
      );
      m.set(e(above.get()), 0);
      budget.set(sub(budget.get(), 1));
    },
  );
  m.when(m.less(0, last.get()), () => fail(problem));
}

/** Writes the diagonal in order, times `scale`, and calls `place` with the index and the rank of each value. */
export function writeInOrder(
  { m, side, matrix, d, spare }: Problem,
  scale: Real,
  descends: boolean,
  place: (index: Real, rank: Real) => void,
): void {
  count(m, 0, side, (i) => {
    const own = m.get(d(i));
    const rank = m.variable(0);
    count(m, 0, side, (j) => {
      const other = m.get(d(j));
      const precedes = m.select(descends ? m.less(own, other) : m.less(other, own), 1, 0);
      rank.set(m.add(rank.get(), m.select(m.and(m.equal(own, other), m.less(j, i)), 1, precedes)));
    });
    m.set(spare(rank.get(), 0), m.mul(own, scale));
    place(i, rank.get());
  });
  m.write(m.mul(matrix, side), 1, spare(0, 0), side);
}

/** The sign of the first element of `x` that is all but its largest. */
export function leadingSign({ m, side }: Problem, x: Real): Real {
  const [largest, leader] = [m.variable(0), m.variable(0)];
  const end = m.add(x, side);
  count(m, x, end, (i) => largest.set(m.max(largest.get(), m.abs(m.get(i)))));
  const least = m.mul(largest.get(), 1 - SIGN_TIE);
  const visit = (i: Real): void =>
    leader.set(m.select(m.less(m.abs(m.get(i)), least), leader.get(), m.get(i)));
  count(m, m.sub(end, 1), m.sub(x, 1), visit, -1);
  return m.select(m.less(leader.get(), 0), -1, 1);
}

/** Writes `x` times `sign` as a column or a row of the output's `part`th set of matrices. */
export function writeVector(
  { m, sizes, side, matrix }: Problem,
  x: Real,
  sign: Real,
  [part, as, rank]: readonly [number, 'column' | 'row', Real],
): void {
  const start = m.size(sizes.count * sizes.rows * (1 + part * sizes.rows));
  const [between, along] = as === 'row' ? [side, 1] : [1, side];
  m.scale(x, sign, side);
  m.write(m.add(m.add(start, m.mul(matrix, m.mul(side, side))), m.mul(rank, between)), along, x, side);
}
