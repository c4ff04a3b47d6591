/** How the basic scalar ops round and order numbers. */
import { bitsOfFloat } from '../basics/words.js';

/** Rounds halves to the even neighbour, keeping the sign of zero. */
export function roundHalfEven(x: number): number {
  return Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
}

/** Truncates to a whole number within the bounds. NaN gives 0. */
export const saturate = (x: number, lowest: number, highest: number): number =>
  Math.min(Math.max(Math.trunc(x) || 0, lowest), highest);

/** A uint32 that orders floats as a sort does: -0 with 0, and NaN last. */
export const orderKey = (x: number): number =>
  Number.isNaN(x) ? 2 ** 32 - 1 : 2 ** 31 + Math.sign(x) * bitsOfFloat(Math.abs(x));
