/** The numbers that were chosen for the speed of filters. */

/** Up to this many taps, or results, the sums of a convolution cost less than its transforms. */
export const LONGEST_DIRECT_FILTER = 256;
/** Nor do fewer products than this in a row repay the transforms' many kernels. */
export const FEWEST_TRANSFORMED_PRODUCTS = 2 ** 18;
/** A block of a convolution by FFT is at least this many filters long, so that little of it is overlap. */
export const FILTERS_PER_BLOCK = 4;
/** Weights of mel bands and of resampling filters that are kept on the host. */
export const CACHED_WEIGHTS = 2 ** 20;
