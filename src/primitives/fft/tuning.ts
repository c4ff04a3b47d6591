/** The numbers that were chosen for an FFT's speed. A stage reads and writes every value once, so longer stages make fewer passes. */

/** Complex values in a workgroup's memory, which are 16 KiB. */
export const TILE = 2048;
/** Neighbouring columns that a tile must hold to fill its lines of memory. */
export const TILE_COLUMNS = 16;
/** The longest stage that a thread of a software adapter takes in its registers. */
export const LONGEST_REGISTER_STAGE = 16;
/** The longest transform that the CPU takes in one stage. Four rows of it, twice over, stay in the second cache. */
export const LONGEST_CACHED_ROW = 4096;
/** Each stage of a longer one walks columns, with a page of memory for each step. */
export const LONGEST_CACHED_COLUMN = 256;
