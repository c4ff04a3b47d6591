/** How a length is cut into stages, and a stage into butterflies. */
import type { Limits } from '../../engine/plan/kernel.js';
import {
  LONGEST_CACHED_COLUMN,
  LONGEST_CACHED_ROW,
  LONGEST_REGISTER_STAGE,
  TILE,
  TILE_COLUMNS,
} from './tuning.js';

/** The butterflies that every kernel has, in the order of their use. */
export const RADICES = [4, 2, 3, 5, 7];

/** The radices whose product is `length`. There are none if it has a prime factor above 7. */
export function radicesOf(length: number): number[] {
  const radices = [];
  let rest = length;
  for (const radix of RADICES) for (; rest % radix === 0; rest /= radix) radices.push(radix);
  return rest === 1 ? radices : [];
}

/** The fewest factors of `length` of at most `longest`, or nearly, and about equal. */
function split(length: number, longest: number): number[] {
  if (length <= longest) return [length];
  const even = length ** (1 / Math.ceil(Math.log2(length) / Math.log2(longest)));
  let factor = 0;
  for (let next = 2; next <= longest && factor < Math.round(even); next++)
    if (length % next === 0) factor = next;
  return [factor, ...split(length / factor, longest)];
}

/** The lengths of the stages of a transform whose steps lie `stride` values apart. */
export function stagesOf(length: number, stride: number, { isSerial, coalesces }: Limits): number[] {
  if (isSerial) return split(length, length <= LONGEST_CACHED_ROW ? length : LONGEST_CACHED_COLUMN);
  if (!coalesces) return split(length, LONGEST_REGISTER_STAGE);
  return split(length, length * Math.min(stride, TILE_COLUMNS) <= TILE ? length : TILE / TILE_COLUMNS);
}

/** A length of at least `least` that transforms quickly. There are few such lengths, so they share pipelines. */
export const fastLength = (least: number): number =>
  Math.min(...[1, 3, 5].map((odd) => odd * 2 ** Math.max(Math.ceil(Math.log2(least / odd)), 1)));
