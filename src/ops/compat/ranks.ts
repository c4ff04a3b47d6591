/** TensorFlow.js's ops and types for one rank. */
import { invalid, show } from '../../engine/basics/errors.js';
import type { Shape } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import type { Rank } from '../../engine/tensor/rank.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { pad } from '../indexing/pad.js';
import { toTensor } from '../operands.js';
import { concat } from '../shapes/joining.js';
import { reverse, slice } from '../shapes/views.js';

/** `x` as a tensor, if its rank is one of `ranks`. */
export function ofRank(x: TensorLike, ...ranks: number[]): Tensor {
  const given = toTensor(x);
  if (ranks.includes(given.rank)) return given;
  throw invalid(`expected rank ${ranks.join(' or ')}, got shape ${show(given.shape)}.`);
}

/** Makes the op `name` for one rank, such as `slice2d`. It passes `fn` the rank, and its own arguments. */
const byRank =
  <A extends unknown[]>(name: string, fn: (rank: number, ...args: A) => Tensor) =>
  (rank: number) =>
    op(`${name}${rank}d`, (...args: A) => fn(rank, ...args));

const sliceOfRank = byRank('slice', (rank, ...[x, begin, size]: Parameters<typeof slice>) =>
  slice(ofRank(x, rank), begin, size),
);
const reverseOfRank = byRank('reverse', (rank, ...[x, axis]: Parameters<typeof reverse>) =>
  reverse(ofRank(x, rank), axis),
);
const concatOfRank = byRank('concat', (rank, ...[tensors, axis]: Parameters<typeof concat>) =>
  ofRank(concat(tensors, axis), rank),
);
const padOfRank = byRank(
  'pad',
  (rank, x: TensorLike, paddings: readonly (number | Shape)[], constantValue?: number) =>
    pad(ofRank(x, rank), (rank > 1 ? paddings : [paddings]) as Shape[], constantValue),
);

/** `slice` for rank 1 only. */
export const slice1d = sliceOfRank(1);
/** `slice` for rank 2 only. */
export const slice2d = sliceOfRank(2);
/** `slice` for rank 3 only. */
export const slice3d = sliceOfRank(3);
/** `slice` for rank 4 only. */
export const slice4d = sliceOfRank(4);

/** `reverse` for rank 1 only. */
export const reverse1d = reverseOfRank(1);
/** `reverse` for rank 2 only. */
export const reverse2d = reverseOfRank(2);
/** `reverse` for rank 3 only. */
export const reverse3d = reverseOfRank(3);
/** `reverse` for rank 4 only. */
export const reverse4d = reverseOfRank(4);

/** `concat` for rank 1 only. */
export const concat1d = concatOfRank(1);
/** `concat` for rank 2 only. */
export const concat2d = concatOfRank(2);
/** `concat` for rank 3 only. */
export const concat3d = concatOfRank(3);
/** `concat` for rank 4 only. */
export const concat4d = concatOfRank(4);

/** `pad` for rank 1 only, with a single pair `[before, after]`. */
export const pad1d = padOfRank(1);
/** `pad` for rank 2 only. */
export const pad2d = padOfRank(2);
/** `pad` for rank 3 only. */
export const pad3d = padOfRank(3);
/** `pad` for rank 4 only. */
export const pad4d = padOfRank(4);

/** A tensor that is taken to have rank 0. */
export type Scalar = Tensor<Rank.R0>;
/** A tensor that is taken to have rank 1. */
export type Tensor1D = Tensor<Rank.R1>;
/** A tensor that is taken to have rank 2. */
export type Tensor2D = Tensor<Rank.R2>;
/** A tensor that is taken to have rank 3. */
export type Tensor3D = Tensor<Rank.R3>;
/** A tensor that is taken to have rank 4. */
export type Tensor4D = Tensor<Rank.R4>;
/** A tensor that is taken to have rank 5. */
export type Tensor5D = Tensor<Rank.R5>;
