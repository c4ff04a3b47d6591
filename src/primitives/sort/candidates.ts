import { FEWEST_CANDIDATES } from '../../engine/basics/tuning.js';

/**
 * How many candidates the CPU collects for the first `kept` of a row. Whenever there are so many, they are sorted and cut back, and
 * from then on only a key below the last that is kept is a candidate.
 */
export const candidatesFor = (kept: number): number => Math.max(4 * kept, FEWEST_CANDIDATES);
