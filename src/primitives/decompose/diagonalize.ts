/** The decompositions that iterate. The values come first among the factors, and with a `width` of 0 there are no vectors. */
import type { Node } from '../../engine/graph/node.js';
import { transposed } from '../formulas.js';
import type { Calculus } from '../primitive.js';
import { reshape } from '../view/index.js';
import { launchJacobi } from './jacobi-webgpu.js';
import { qr } from './qr.js';
import type { Decomposition } from './routine.js';
import { decomposition } from './routine.js';
import { serialEigh } from './serial/eigh.js';
import { serialSvd } from './serial/svd.js';

/** Each matrix of `x` with its columns times `factors`. */
const scaledColumns = (x: Node, factors: Node, { apply, broadcast }: Calculus): Node =>
  apply('mul', x, broadcast(reshape(factors, [x.shape[0], 1, x.shape[2]]), x.shape));

/** The rising eigenvalues of symmetric matrices, from their lower triangles, and the eigenvectors as columns. */
export const eigh: Decomposition = decomposition({
  name: 'eigh',
  shapes: ({ count, rows, width }) => [
    [count, rows],
    [count, rows, width],
  ],
  serial: serialEigh,
  webgpu: (spec, factory) => launchJacobi(true, spec, factory),
  gradient(x, [values, own], [ofValues, ofVectors], { sizes: { count, rows, width }, fault }, calculus) {
    const { apply, broadcast, chain, coordinates, matMul } = calculus;
    const vectors = width ? own : eigh(x, fault, rows)[1];
    let left = scaledColumns(vectors, ofValues, calculus);
    if (width) {
      const across = broadcast(reshape(values, [count, 1, rows]), x.shape);
      const turns = matMul(transposed(vectors), ofVectors);
      const onDiagonal = apply('equal', coordinates(x.shape, 1), coordinates(x.shape, 2));
      const gaps = apply('where', onDiagonal, Infinity, apply('sub', across, transposed(across)));
      // Equal eigenvalues do no harm unless the result depends on their vectors.
      const coupling = chain(apply('sub', turns, transposed(turns)), apply('div', 0.5, gaps));
      left = apply('add', left, matMul(vectors, coupling));
    }
    return matMul(left, transposed(vectors));
  },
});

/** The falling singular values of matrices; and, if those are square, U and Vᵀ. */
export const svd: Decomposition = decomposition({
  name: 'svd',
  shapes: ({ count, steps, width }) => [
    [count, steps],
    [count, steps, width],
    [count, width, steps],
  ],
  serial: serialSvd,
  webgpu: (spec, factory) => launchJacobi(false, spec, factory),
  compose({ sizes: { rows, columns }, fault }) {
    if (rows === columns) return undefined;
    return (x) => {
      const [values] = svd(qr(rows > columns ? x : transposed(x), fault, 0)[1], fault, 0);
      return reshape(values, [values.size]);
    };
  },
  gradient(x, _, [ofValues], { sizes: { rows, columns, steps, width }, fault }, calculus) {
    if (width) return undefined;
    const { matMul } = calculus;
    const upright = (matrices: Node): Node => (rows < columns ? transposed(matrices) : matrices);
    const [q, r] = qr(upright(x), fault, steps);
    const [, u, vt] = svd(r, fault, steps);
    return upright(matMul(q, matMul(scaledColumns(u, ofValues, calculus), vt)));
  },
});
