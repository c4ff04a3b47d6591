/** The solvers' residuals beside LAPACK's, on the matrices of test/fixtures/generators/solver_residuals.py. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import fixture from '../fixtures/solver_residuals.json';
import { randomFloats } from './random.js';

/** The entries of a matrix of one `kind`, as a function of row and column. */
function entriesOf(kind, values, side, routine) {
  const definite = routine === 'cholesky' || routine === 'solveTriangular';
  const noise = (i, j) => values[i * side + j];
  if (kind === 'hilbert') return (i, j) => 1 / (i + j + 1) + (definite && side > 4 && i === j ? 1e-5 : 0);
  if (kind === 'deficient')
    return (i, j) => {
      let sum = i !== j || routine === 'lu' ? 0 : definite ? 1e-3 : 1e-5;
      for (let k = 0; k < Math.min(side >> 1, 16); k++)
        sum += noise(i, k) * (definite ? noise(j, k) : noise(k, j));
      return sum;
    };
  const base = definite
    ? (i, j) => noise(Math.max(i, j), Math.min(i, j)) + (i === j ? 1.5 * side ** 0.5 + 1 : 0)
    : noise;
  const grades = Array.from({ length: 2 * side }, (_, i) => 10 ** ((-6 * i) / side));
  if (kind === 'graded') return (i, j) => base(i, j) * grades[i + j];
  return (i, j) => base(i, j) + (kind === 'dominant' && i === j ? side : 0);
}

/** A square matrix, or its transpose, times four columns, in doubles. */
function times(a, x, transposed = false) {
  const side = x.length / 4;
  const [down, across] = transposed ? [1, side] : [side, 1];
  return Float64Array.from(x, (_, at) => {
    let sum = 0;
    for (let k = 0; k < side; k++) sum += a[(at >> 2) * down + k * across] * x[4 * k + (at & 3)];
    return sum;
  });
}

const norm = (x) => Math.sqrt(x.reduce((sum, value) => sum + value * value, 0));
const distance = (x, y) => norm(x.map((value, i) => value - y[i]));
const ofSolution = (a, b, x) => distance(times(a, x), b) / norm(a) / norm(x);

const residuals = {
  solve: ofSolution,
  solveTriangular: ofSolution,
  inv: (a, b, x) => distance(times(a, times(x, b)), b) / norm(a) / norm(x),
  lu: (a, b, p, l, u) => distance(times(p, times(l, times(u, b))), times(a, b)) / norm(a),
  cholesky: (a, b, l) => distance(times(l, times(l, b, true)), times(a, b)) / norm(a),
};

const partOf = (values, i, count) =>
  values.subarray((i * values.length) / count, ((i + 1) * values.length) / count);

/** The largest residual of `routine` in a batch of one `kind`. */
async function worstResidual(routine, kind, count, side) {
  const [noise, b] = [randomFloats(count * side * side, 1), randomFloats(count * side * 4, 2)];
  const a = new Float32Array(noise.length);
  for (let matrix = 0, at = 0; matrix < count; matrix++) {
    const entry = entriesOf(kind, partOf(noise, matrix, count), side, routine);
    for (let i = 0; i < side; i++)
      for (let j = 0; j < side; j++) a[at++] = routine === 'solveTriangular' && j < i ? 0 : entry(i, j);
  }
  const operands = [tf.tensor(a, [count, side, side]), tf.tensor(b, [count, side, 4])];
  const result = tf.linalg[routine](...operands.slice(0, routine.startsWith('solve') ? 2 : 1));
  const results = await Promise.all(
    (routine === 'lu' ? Object.values(result) : [result]).map((x) => x.data()),
  );
  tf.dispose([operands, result]);
  const each = (_, i) => residuals[routine](...[a, b, ...results].map((values) => partOf(values, i, count)));
  return Math.max(...Array.from({ length: count }, each));
}

/** A test for each routine and size that `isWanted`, over the kinds of matrix that are. */
export function testResiduals(isWanted) {
  const cases = fixture.cases.filter(({ code, side, kinds }) =>
    kinds.some((kind) => isWanted(side, code, kind)),
  );
  test.each(cases)("the residuals of $code at side $side are within 10 times LAPACK's", async (each) => {
    const { code, kinds, count, side, expected } = each;
    for (const [i, kind] of kinds.entries()) {
      if (isWanted(side, code, kind))
        expect((await worstResidual(code, kind, count, side)) / expected.values[i], kind).toBeLessThanOrEqual(
          10,
        );
    }
  });
}
