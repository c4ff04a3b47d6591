/** The tuned numbers of convolutions. */

/** Pooling takes one axis at a time if that divides its loads by this, as it costs a second kernel. */
export const SEPARATING_GAIN = 2.25;

// WebGPU.

/** The most products that one thread adds up. It bounds rounding errors, and the thread's loop. */
export const LONGEST_WINDOW_RUN = 4096;
/** The results below each other that a thread takes, so that they share their loads. */
export const ROWS_PER_THREAD = 8;
/** The most rows of a window that are written out in one round for four lanes. One lane takes twice as many. */
export const UNROLLED_TAPS = 8;
/** With a longer stride, windows share too little to repay a pipeline. */
export const LONGEST_SHARING_STRIDE = 2;
/** With fewer channels than this, going in and coming out, the tiles of a product would be mostly empty. */
export const FEWEST_TILED_CHANNELS = 8;

// The CPU backend.

/** The addresses of up to this many taps fit the registers. */
export const LARGEST_UNROLLED_WINDOW = 9;
/** Pooling by rows writes out up to this many taps of each axis. */
export const LONGEST_SEPARABLE_SIDE = 16;
/** Its maximum is one kernel up to this many taps. The interpreter visits them all, so a larger window takes a kernel for each axis. */
export const LARGEST_UNSEPARATED_WINDOW = 36;
/** From this many channels, a window of one row or column is quicker straight from the image than through scratch space. */
export const MANY_CHANNELS = 32;
/** The packed pixels and the sums of one block of results should stay in the second cache… */
export const BLOCK_BYTES = 2 ** 17;
/** …but it has at least this many pixels, which share each pass over the filter. */
export const FEWEST_BLOCK_PIXELS = 256;
/** A block is cut from the width only if it would have fewer rows than this. */
export const FEWEST_BLOCK_ROWS = 4;
/** Products that are added up in registers. Their part of the filter stays in the first cache. */
export const BLOCK_STEPS = 640;
