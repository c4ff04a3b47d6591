/** The numbers of an elimination that were chosen for speed or memory. */

/** The columns of a panel. Their quads fill a line of memory, and a tile's two operands 16 KiB. */
export const PANEL_COLUMNS = 32;
/** Floats that a workgroup stages, for matrices that it eliminates whole… */
export const STAGED_CELLS = 4096;
/** …if they have at most this many rows, as every thread searches a whole column for its pivot. */
export const MOST_STAGED_ROWS = 64;
/** The threads of such a workgroup. More would mostly wait at its barriers. */
export const STAGING_WORKGROUP_SIZE = 128;
/** The blocks along a row of a workgroup's tile. */
export const TILE_BLOCKS = 16;
/** The quads that a thread of a software adapter copies to or from the scratch space. */
export const COPIED_QUADS = 32;
/** A batch is taken in parts, whose scratch space is at most this or that of one matrix. */
export const MOST_SCRATCH_BYTES = 2 ** 25;
/** A transposed matrix of up to this many values stays in a cache, and is read in place. */
export const LARGEST_SCATTERED_MATRIX = 4096;
/** The rows of a tile on the CPU. With its operands it must fit sixteen registers. */
export const TILE_ROWS = 4;
/** Up to this side, to factor one matrix again for each of its systems costs less than to bring their right-hand sides together. */
export const LARGEST_REFACTORED_SIDE = 4;
