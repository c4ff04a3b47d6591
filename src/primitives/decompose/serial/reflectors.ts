/** Householder reflectors `I - tau v vᵀ`, where `v` starts with 1, on the columns of matrices. */
import { SERIAL_PANEL, SERIAL_TOGETHER } from '../tuning.js';
import type { Machine, Real } from './machine.js';
import { count, strideFor } from './machine.js';

/** The position of an element of a matrix. */
export type Matrix = (row: Real, column: Real) => Real;

/** The matrix of `rows` rows that starts at the column `first` of the machine's memory. */
export function matrixAt(m: Machine, rows: number, first: number): Matrix {
  const [start, stride] = [first * strideFor(rows), strideFor(rows)].map(m.size);
  return (row, column) => m.add(m.add(start, m.mul(column, stride)), row);
}

/**
 * Makes `x` into the `v` that reflects it onto its first axis, and stores `tau`. Returns where on that axis it lands: on the negative
 * side if it started on the positive one. Zeros are left as they are.
 */
export function makeReflector(m: Machine, x: Real, length: Real, tau: Real): Real {
  const { sub, mul, div } = m;
  const landing = m.variable(m.get(x));
  const magnitude = m.magnitude(x, length);
  m.set(tau, 0);
  m.when(m.less(0, magnitude), () => {
    m.scale(x, div(1, magnitude), length);
    const pivot = m.get(x);
    const beta = mul(m.sqrt(m.dots(x, [x], length)[0]), m.select(m.less(0, pivot), -1, 1));
    m.scale(x, div(1, sub(pivot, beta)), length);
    m.set(tau, div(sub(beta, pivot), beta));
    landing.set(mul(beta, magnitude));
  });
  m.set(x, 1);
  return landing.get();
}

/** Reflects the columns of `target` from `first` to before `end`, from `row` down. `tau` is a position. */
export function reflect(
  m: Machine,
  [v, length, tau]: readonly Real[],
  target: Matrix,
  row: Real,
  [first, end]: readonly Real[],
): void {
  const factor = m.sub(0, m.get(tau));
  const column = m.variable(m.select(m.equal(factor, 0), end, first));
  for (const together of [SERIAL_TOGETHER, 1]) {
    m.repeatWhile(
      () => m.less(m.add(column.get(), together - 1), end),
      () => {
        const ys = Array.from({ length: together }, (_, i) => target(row, m.add(column.get(), i)));
        const factors = m.dots(v, ys, length).map((dot) => m.mul(dot, factor));
        m.addMultiples(v, ys, factors, length);
        column.set(m.add(column.get(), together));
      },
    );
  }
}

/** Runs `body` on the first `width` columns, as many at a time as stay in the cache while each reflector passes. */
export const eachPanel = (m: Machine, width: Real, body: (first: Real, end: Real) => void): void =>
  count(m, 0, width, (first) => body(first, m.min(m.add(first, SERIAL_PANEL), width)), SERIAL_PANEL);

/** Some reflectors. The `j`th lies in column `j` of `vectors`, from `shift` below the diagonal, and its tau at `taus + j`. */
export interface Reflectors {
  readonly vectors: Matrix;
  readonly taus: Real;
  readonly rows: Real;
  readonly steps: Real;
  readonly shift: number;
}

/** The position, the length and the position of the tau of the `j`th reflector. */
export function reflectorAt(
  m: Machine,
  { vectors, taus, rows, shift }: Reflectors,
  j: Real,
): [Real, Real, Real] {
  const row = m.add(j, shift);
  return [vectors(row, j), m.sub(rows, row), m.add(taus, j)];
}

/** Puts the first `width` columns of the product of the reflectors in `target`. */
export function multiplyOut(m: Machine, reflectors: Reflectors, target: Matrix, width: Real): void {
  const { rows, steps, shift } = reflectors;
  eachPanel(m, width, (first, end) => {
    count(m, first, end, (column) => {
      m.clear(target(0, column), rows);
      m.set(target(column, column), 1);
    });
    const apply = (j: Real): void => {
      const row = m.add(j, shift);
      reflect(m, reflectorAt(m, reflectors, j), target, row, [m.max(row, first), end]);
    };
    count(m, m.sub(m.min(end, steps), 1), -1, apply, -1);
  });
}
