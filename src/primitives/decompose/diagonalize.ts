/** The decompositions that iterate. The values come first among the factors, and with a `width` of 0 there are no vectors. */
import type { Node } from '../../engine/graph/node.js';
import { matMul } from '../matmul/index.js';
import type { Calculus } from '../primitive.js';
import { reshape } from '../view/index.js';
import { launchJacobi } from './jacobi-webgpu.js';
import { byLeaves, qr, type Shortening } from './qr.js';
import type { Decomposition, Method } from './routine.js';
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
  webgpu: (spec, factory) => launchJacobi({ isSymmetric: true }, spec, factory),
  gradient(x, [values, own], [ofValues, ofVectors], { sizes: { count, rows, width }, fault }, calculus) {
    const { apply, broadcast, chain, coordinates, transposed } = calculus;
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

const singularValues = (isMostlyIdle: boolean): Method => ({
  name: 'svd',
  shapes: ({ count, rows, columns, width }) => [
    [count, columns],
    [count, rows, width],
    [count, width, columns],
  ],
  serial: serialSvd,
  webgpu: (spec, factory) => launchJacobi({ isSymmetric: false, isMostlyIdle }, spec, factory),
  compose(params) {
    const { fault, sizes } = params;
    if (sizes.rows === sizes.columns) return undefined;
    const atOnce: Shortening = (x) => {
      const [q, rest] = qr(x, fault, sizes.width);
      return { rest, lift: (short) => [matMul(q, short)] };
    };
    return (x) => {
      const { rest, lift } = (byLeaves(params) ?? atOnce)(x);
      const [values, u, vt] = svd(rest, fault, sizes.width);
      return [values, ...lift(u), vt];
    };
  },
  gradient(x, _, [ofValues], { sizes: { columns, width }, fault }, calculus) {
    if (width) return undefined;
    const [, u, vt] = svd(x, fault, columns);
    return matMul(scaledColumns(u, ofValues, calculus), vt);
  },
});

/** The falling singular values of matrices that are not wide, and U and Vᵀ. A tall one is first made square by QR. */
export const svd: Decomposition = decomposition(singularValues(false));

/** `svd`, for square matrices that are zeros unless a quicker method has failed. */
export const fallbackSvd: Decomposition = decomposition(singularValues(true));
