/** Householder QR. The factors are the first `width` columns of Q, and the first `steps` rows of R. */
import type { Node } from '../../engine/graph/node.js';
import { concat } from '../concat/index.js';
import { eliminate } from '../elimination/index.js';
import { stretch } from '../formulas.js';
import { matMul } from '../matmul/index.js';
import type { Calculus } from '../primitive.js';
import { reshape } from '../view/index.js';
import { launchQr } from './qr-webgpu.js';
import type { DecomposeParams, Decomposition } from './routine.js';
import { decomposition } from './routine.js';
import { serialQr } from './serial/qr.js';
import { LEAF_ROWS, LEAF_ROWS_PER_COLUMN } from './tuning.js';

/** Tall matrices as orthonormal columns times `rest`, which is shorter. `lift` multiplies by the former, and gives that in pieces. */
export type Shortening = (x: Node) => { rest: Node; lift(short: Node): Node[] };

/**
 * Cuts a tall matrix into leaves, which are factored as a batch. Their triangles then stand in for them. The top rows, which hold the
 * pivots, are in no leaf, so the signs are those that one plain factorization would give. Nothing if there are too few rows.
 */
export function byLeaves({
  sizes: { count, rows, columns, steps, width },
  fault,
}: DecomposeParams): Shortening | undefined {
  const height = Math.max(LEAF_ROWS, LEAF_ROWS_PER_COLUMN * steps);
  const leaves = Math.floor((rows - steps) / height);
  if (leaves < 2 || width > steps) return undefined;
  const [top, stacked] = [rows - leaves * height, leaves * steps];
  return (x) => {
    const batch = reshape(stretch(x, 1, top, rows - top), [count * leaves, height, columns]);
    const [bases, triangles] = qr(batch, fault, width, steps);
    return {
      rest: concat([stretch(x, 1, 0, top), reshape(triangles, [count, stacked, columns])], 1),
      lift(short) {
        const below = matMul(bases, reshape(stretch(short, 1, top, stacked), [count * leaves, steps, width]));
        const bands = [stretch(short, 1, 0, top), reshape(below, [count, rows - top, width])];
        return count > 1 ? [concat(bands, 1)] : bands;
      },
    };
  };
}

function asTree(params: DecomposeParams): ((x: Node) => Node[]) | undefined {
  const shorten = byLeaves(params);
  if (!shorten) return undefined;
  return (x) => {
    const { rest, lift } = shorten(x);
    const [q, r] = qr(rest, params.fault, params.sizes.width, params.sizes.steps);
    return [...lift(q), r];
  };
}

function gradient(
  x: Node,
  [basis, triangle]: Node[],
  [ofBasis, ofTriangle]: Node[],
  { sizes: { rows, columns, steps, width }, fault }: DecomposeParams,
  { apply, cast, coordinates, transposed }: Calculus,
): Node | undefined {
  if (width === 0) return undefined;
  const split = (matrices: Node, axis: number): Node[] => [
    stretch(matrices, axis, 0, steps),
    stretch(matrices, axis, steps, matrices.shape[axis] - steps),
  ];
  const diagonalTest = (test: 'equal' | 'less', { shape }: Node): Node =>
    apply(test, coordinates(shape, 1), coordinates(shape, 2));
  const [[q], [r]] = [split(basis, 2), split(triangle, 2)];
  const [[ofThin, ofComplement], [ofR, ofBeyond]] = [split(ofBasis, 2), split(ofTriangle, 2)];
  let ofQ = ofThin;
  // The columns of R beyond its square are Qᵀ times those of x.
  if (columns > rows) ofQ = apply('add', ofQ, matMul(split(x, 2)[1], transposed(ofBeyond)));
  if (width > steps) {
    // The reflectors' product is I - W W₁⁻ᵀ Wᵀ, where W is I - Q on the thin Q's columns, and W₁ its top.
    const w = apply('sub', cast(diagonalTest('equal', q), q.dtype), q);
    const [square, under] = split(w, 1);
    const [k] = eliminate('solve', fault, transposed(square), transposed(under));
    const z = transposed(eliminate('solve', fault, square, matMul(transposed(w), ofComplement))[0]);
    const throughW = concat([apply('neg', matMul(k, z)), z], 1);
    ofQ = apply('add', ofQ, apply('add', matMul(ofComplement, transposed(k)), throughW));
  }
  const m = apply('sub', matMul(r, transposed(ofR)), matMul(transposed(ofQ), q));
  const mirrored = apply('where', diagonalTest('less', m), transposed(m), m);
  const [solved] = eliminate('upper', fault, r, transposed(apply('add', ofQ, matMul(q, mirrored))));
  return concat([transposed(solved), matMul(q, ofBeyond)], 2);
}

/** See the file's header. The `fault` is for the gradient of a matrix with dependent columns. */
export const qr: Decomposition = decomposition({
  name: 'qr',
  shapes: ({ count, rows, columns, steps, width }) => [
    [count, rows, width],
    [count, steps, columns],
  ],
  serial: serialQr,
  webgpu: launchQr,
  compose: asTree,
  gradient,
});
