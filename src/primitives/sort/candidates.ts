import { sizeOf } from '../../engine/basics/shape.js';
import { FEWEST_CANDIDATES } from '../../engine/basics/tuning.js';
import type { SortSpec } from './index.js';

/**
 * If a row is long beside the few of it that are wanted: how many candidates to collect. Whenever there are so many, they are sorted
 * and cut back, and from then on only a key below the last that is kept is a candidate.
 */
export function candidatesFor({ kept, load }: SortSpec): number | undefined {
  const count = Math.max(4 * (kept ?? Infinity), FEWEST_CANDIDATES);
  return 2 * count <= sizeOf(load.groups[1]) ? count : undefined;
}
