/** The numbers that were chosen for the speed of a correlation. */

/** The most taps that one thread adds up. A reduction shares out more, and rounds less. */
export const MOST_TAPS = 256;
/** Quads of results that share each tap in the CPU's registers, or in those of a software adapter's thread. */
export const QUADS = 4;
/** Rows with fewer results would leave most of a workgroup's tile empty. */
export const SHORTEST_TILED_ROW = 64;
/** The most products that one reduction adds up. They are never stored, but their positions must fit an int32. */
export const MOST_PRODUCTS = 2 ** 30;
