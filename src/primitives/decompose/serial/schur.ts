/**
 * The real Schur form by Francis's double shifts. Both the way to a Hessenberg matrix and the chase of a bulge clear one column after
 * the other, by rotations of neighbouring rows.
 */
import { MOST_QR_STEPS, SCHUR_PATIENCE } from '../tuning.js';
import type { Problem } from './iteration.js';
import { fail, givens, PROBLEM_COLUMNS, problemIn, withUnitScale } from './iteration.js';
import type { Real, SerialAlgorithm } from './machine.js';
import { count } from './machine.js';
import type { Matrix } from './reflectors.js';

/** Rotates rows `row` and `row + 1` from the column `first` on, and then those columns, down to `reach` rows below the subdiagonal. */
function rotateBothSides(
  { m, side, a }: Problem,
  z: Matrix | undefined,
  [c, s, row, first, reach]: Real[],
): void {
  const { add, sub, mul, get, set } = m;
  const next = add(row, 1);
  count(m, first, side, (column) => {
    const upper = a(row, column);
    const [x, y] = [get(upper), get(add(upper, 1))];
    set(upper, add(mul(c, x), mul(s, y)));
    set(add(upper, 1), sub(mul(c, y), mul(s, x)));
  });
  m.rotate(a(0, row), a(0, next), c, s, m.min(add(add(row, reach), 3), side));
  if (z) m.rotate(z(0, row), z(0, next), c, s, side);
}

/** Clears `reach` elements under the subdiagonal, from the column before `start` on. For the column before `low`, a spare one stands in. */
function sweep(problem: Problem, z: Matrix | undefined, [low, end]: Real[], start: Real, reach: Real): void {
  const { m, a, spare } = problem;
  const { add, sub, get, set } = m;
  count(m, start, sub(end, 1), (first) => {
    const column = m.select(m.equal(first, low), spare(0, 0), a(0, sub(first, 1)));
    const clear = (row: Real): void => {
      const [upper, lower] = [add(column, row), add(add(column, row), 1)];
      m.when(m.less(0, m.abs(get(lower))), () => {
        const [c, s, r] = givens(m, get(upper), get(lower));
        set(upper, r);
        set(lower, 0);
        rotateBothSides(problem, z, [c, s, row, first, reach]);
      });
    };
    count(m, m.min(add(first, reach), sub(end, 2)), sub(first, 1), clear, -1);
  });
}

/** Writes the first column of the product of a block less each of two shifts: the values of its last corner, or others once those have stalled. */
function writeLead({ m, a, spare }: Problem, low: Real, high: Real, stalls: Real): void {
  const { add, sub, mul, abs } = m;
  const near = (corner: Real) => (row: number, column: number) =>
    m.get(a(add(corner, row), add(corner, column)));
  const [top, bottom] = [near(low), near(high)];
  const isStuck = m.equal(stalls, SCHUR_PATIENCE - 1);
  const size = add(abs(bottom(0, -1)), abs(bottom(-1, -2)));
  const [p, q] = [bottom(-1, -1), bottom(0, 0)].map((shift) =>
    sub(m.select(isStuck, add(bottom(0, 0), mul(size, 0.75)), shift), top(0, 0)),
  );
  const across = m.select(isStuck, mul(mul(size, size), -0.4375), mul(bottom(-1, 0), bottom(0, -1)));
  const lead = [
    add(m.div(sub(mul(p, q), across), top(1, 0)), top(0, 1)),
    sub(sub(sub(top(1, 1), top(0, 0)), p), q),
    top(2, 1),
  ];
  for (const [i, value] of lead.entries()) m.set(spare(add(low, i), 0), value);
}

/** Sweeps the last block until none has more than two rows. */
function iterate(problem: Problem, z: Matrix | undefined): void {
  const { m, side, a } = problem;
  const { add, sub, mul, abs, get } = m;
  const [end, budget, stalls, least] = [side, mul(side, MOST_QR_STEPS), 0, 0].map(m.variable);
  // An element is negligible beside its neighbours; or once the shifts have been changed in vain and `least` is 1, beside the largest.
  const joinsAbove = (row: Real) => {
    const above = m.max(sub(row, 1), 0);
    const beside = add(add(abs(get(a(above, above))), abs(get(a(row, row)))), add(least.get(), 2 ** -10));
    return m.and(m.less(0, row), m.less(mul(beside, 2 ** -52), abs(get(a(row, above)))));
  };
  m.repeatWhile(
    () => m.and(m.less(2, end.get()), m.less(0, budget.get())),
    () => {
      const row = m.variable(sub(end.get(), 1));
      m.repeatWhile(
        () => joinsAbove(row.get()),
        () => row.set(sub(row.get(), 1)),
      );
      const low = row.get();
      m.when(m.less(0, low), () => m.set(a(low, sub(low, 1)), 0));
      const step = (): void => {
        writeLead(problem, low, sub(end.get(), 1), stalls.get());
        sweep(problem, z, [low, end.get()], low, 1);
        stalls.set(add(stalls.get(), 1));
        m.when(m.equal(stalls.get(), SCHUR_PATIENCE), () => restart(1));
        budget.set(sub(budget.get(), 1));
      };
      const restart = (floor: number): void => {
        stalls.set(0);
        least.set(floor);
      };
      m.when(m.less(add(low, 2), end.get()), step, () => {
        end.set(low);
        restart(0);
      });
    },
  );
  m.when(m.less(2, end.get()), () => fail(problem));
}

/** See the file's header. */
export const serialSchur: SerialAlgorithm = {
  inDoubles: true,
  spareColumns: ({ width }) => PROBLEM_COLUMNS + width,
  run(m, sizes, matrix) {
    const problem = problemIn(m, sizes, matrix);
    const { side, a } = problem;
    const z = sizes.width ? problem.square(0) : undefined;
    withUnitScale(problem, false, (scale) => {
      if (z)
        count(m, 0, side, (j) => {
          m.clear(z(0, j), side);
          m.set(z(j, j), 1);
        });
      sweep(problem, z, [0, side], 1, side);
      iterate(problem, z);
      const [ofT, ofZ] = [matrix, m.add(matrix, m.size(sizes.count))].map((i) => m.mul(i, m.mul(side, side)));
      count(m, 0, side, (j) => {
        m.scale(a(0, j), scale, side);
        m.write(m.add(ofT, j), side, a(0, j), side);
        if (z) m.write(m.add(ofZ, m.mul(j, side)), 1, z(0, j), side);
      });
    });
  },
};
