/** Counting, for the tests and the benchmark. */

/** The number of elements. */
export const sizeOf = (shape) => shape.reduce((a, b) => a * b, 1);

/** `[at(0), at(1), …, at(length - 1)]`, and by default the positions themselves. */
export const upTo = (length, at = (i) => i) => Array.from({ length }, (_, i) => at(i));
