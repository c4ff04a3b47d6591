/** Bringing unrounded columns near zero, where float32 has the digits that a scaler needs. */
import type { Tensor } from '../../engine/tensor/tensor.js';
import { tensor } from '../../ops/creation/creation.js';
import { sub } from '../../ops/math/arithmetic.js';
import { equal, where } from '../../ops/math/logic.js';
import { type Block, mapBlocks, roundedBlocks } from '../data/blocks.js';
import { isFloat32, looksRounded, standIn } from '../data/rounding.js';
import { distancesFrom, roundedWide } from '../data/wide.js';

/** Where a fit found the columns. */
export interface Placement {
  readonly centre: readonly number[];
  /** How far the values lie apart, and 0 in a constant column. */
  readonly spread: readonly number[];
  /** Lists with a value for each column, such as its minimum, that must scale to an exact result. */
  readonly anchors: readonly (readonly number[])[];
}

/** With a centre of at most this many spreads, rounding first moves a result by a few millionths. */
const NEAR_ZERO = 64;

/** The blocks in float32, less an origin at or near each column's centre; and those origins. */
export function centred(
  blocks: readonly Block[],
  rowCount: number,
  { centre, spread, anchors }: Placement,
): [distances: Tensor, origins: number[]] {
  // A fit that may have seen only float32 values gets the same bits from rows as from a tensor, for bins that follow.
  const mayBeRounded = centre.map(
    (value, i) =>
      Math.abs(Math.fround(value) - value) <= spread[i] && anchors.every((list) => isFloat32(list[i])),
  );
  const origins = centre.map((value, i) => (mayBeRounded[i] ? Math.fround(value) : value));
  // Its constant may stand for any number that rounds to it.
  const constants = centre.map((value, i) => (spread[i] === 0 && isFloat32(value) ? value : Number.NaN));
  const parts = mapBlocks<[Block, number[]]>(blocks, {
    host(values, place) {
      const [origin, constant] = [origins[place], constants[place]];
      const rounds =
        mayBeRounded[place] &&
        (Math.abs(origin) <= NEAR_ZERO * spread[place] || anchors.some((list) => looksRounded(list[place])));
      const distance = (value: number): number =>
        Math.fround(value) === constant ? 0 : (rounds ? standIn(value) : value) - origin;
      return [values.map(distance), [origin]];
    },
    floats(x, share) {
      const own = share(centre).map(Math.fround);
      return [sub(x, tensor(own)), own];
    },
    wide(block, share) {
      const distances = distancesFrom(block, share(origins));
      if (share(constants).every(Number.isNaN)) return [distances, share(origins)];
      return [where(equal(roundedWide(block), tensor(share(constants))), 0, distances), share(origins)];
    },
  });
  const distances = parts.map(([block]) => block);
  return [roundedBlocks(distances, rowCount), parts.flatMap(([, own]) => own)];
}
