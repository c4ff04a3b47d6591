/** Rows of the benchmark, in the form of those in ../workloads.js. */
import { linalg } from 'numpy-ts';
import { floats } from '../inputs.js';
import * as plain from '../solver-loops.js';

/** A function of numpy-ts's `linalg`. Its result is passed through `np`, which frees what it has made. */
const inNumpy =
  (name, pick = (result) => result) =>
  (np, ...operands) => {
    const result = pick(linalg[name](...operands));
    if (typeof result === 'number') return result;
    const copy = np.copy(result);
    result.dispose();
    return copy;
  };

/** The one of a jax-js function's `results` that is wanted. */
function keep(results, position) {
  for (const [i, result] of results.entries()) if (i !== position) result.dispose();
  return results[position];
}

function routinesOn(count, side) {
  const label = `${count > 1 ? `${count.toLocaleString('en')} of ` : ''}${side} × ${side}`;
  // Some peers take a lone matrix faster than a batch of one.
  const lone = ({ shape, values }) => ({ shape: shape.slice(+(count === 1)), values });
  const row = (name, matrices, sides, loop, ways) => ({
    name: `${name}, ${label}`,
    inputs: () => [matrices(count, side), ...(sides ? [floats([count, side, sides], 2)] : [])].map(lone),
    loop: (...inputs) => loop(side, ...inputs),
    tolerance: { relative: 2e-3, unit: 0.01 },
    ...ways,
  });
  const triangular = (name, sides) =>
    row(name, plain.definite, sides, plain.triangularLoop, {
      tensorweft: (tf, a, b) => tf.linalg.solveTriangular(a, b),
      jax: ({ lax }, a, b) => lax.linalg.triangularSolve(a, b, { leftSide: true, lower: false }),
    });
  return [
    row('solve', plain.general, 1, plain.solveLoop, {
      tensorweft: (tf, a, b) => tf.linalg.solve(a, b),
      jax: ({ numpy: np }, a, b) => np.linalg.solve(a, b),
      // Its solve takes no batch.
      numpy: count === 1 ? inNumpy('solve') : undefined,
    }),
    row('inv', plain.general, 0, plain.inverseLoop, {
      tensorweft: (tf, a) => tf.linalg.inv(a),
      jax: ({ numpy: np }, a) => np.linalg.inv(a),
      numpy: inNumpy('inv'),
    }),
    row('lu', plain.general, 0, plain.luLoop, {
      tensorweft: (tf, a) => tf.linalg.lu(a).u,
      jax: ({ lax, numpy: np }, a) => np.triu(keep(lax.linalg.lu(a), 0)),
    }),
    row('slogdet', plain.general, 0, plain.logAbsDetLoop, {
      tensorweft: (tf, a) => tf.linalg.slogdet(a).logAbsDet,
      jax: ({ numpy: np }, a) => keep(np.linalg.slogdet(a), 1),
      numpy: inNumpy('slogdet', ({ logabsdet }) => logabsdet),
    }),
    row('cholesky', plain.definite, 0, plain.choleskyLoop, {
      tensorweft: (tf, a) => tf.linalg.cholesky(a),
      jax: ({ lax }, a) => lax.linalg.cholesky(a),
      numpy: inNumpy('cholesky'),
    }),
    triangular('solveTriangular of a column', 1),
    triangular('solveTriangular of a square', side),
  ];
}

const GRID = 127;

export const solvers = [
  ...routinesOn(10000, 4),
  ...routinesOn(300, 32),
  ...routinesOn(1, 256),
  ...routinesOn(1, 1024),
  {
    name: `sparse.cg, ${(GRID * GRID).toLocaleString('en')} unknowns`,
    inputs: () => [...plain.laplacian(GRID), floats([GRID * GRID], 2, 0, 1)],
    loop: plain.cgLoop,
    setUp: (tf, splits, columns, values, b) => [plain.fromRows(tf, splits, columns, values), b],
    tensorweft: async (tf, a, b) => (await tf.sparse.cg(a, b)).x,
  },
];
