/** The sizes of workgroups and tiles. */

import { sizeOf } from '../../../basics/shape.js';
import type { Tuning } from '../../../basics/tuning.js';
import { LARGEST_SMALL_WORK, SMALL_WORKGROUP_SIZE } from '../../../basics/tuning.js';
import type { Program } from '../../../plan/program.js';

/** The least power of two that is not below `count`. */
export const ceilPowerOfTwo = (count: number): number => 2 ** Math.max(Math.ceil(Math.log2(count)), 0);

/** `value`, brought into the range from `least` to `most`. */
export const clamp = (value: number, least: number, most: number): number =>
  Math.min(Math.max(value, least), most);

/** `tuning`, with the size of workgroup that a cooperative kernel over `program` should have. */
export const fittedTo = (tuning: Tuning, { groups }: Program): Tuning =>
  sizeOf(groups.flat()) > LARGEST_SMALL_WORK ? tuning : { ...tuning, workgroupSize: SMALL_WORKGROUP_SIZE };
