/** The numbers that were chosen for the speed of filters. */

/** Up to this many taps, or results, the sums of a convolution cost less than its transforms. */
export const LONGEST_DIRECT_FILTER = 64;
/** Nor do fewer products than this in a row repay the transforms' many kernels. */
export const FEWEST_TRANSFORMED_PRODUCTS = 2 ** 18;
/** A block of a convolution by FFT is at least this many filters long, so that little of it is overlap. */
export const FILTERS_PER_BLOCK = 4;
/** The most products that one reduction adds up. They are never stored, but their positions must fit an int32. */
export const MOST_PRODUCTS = 2 ** 30;
/** Weights of mel bands and of resampling filters that are kept on the host. */
export const CACHED_WEIGHTS = 2 ** 20;
