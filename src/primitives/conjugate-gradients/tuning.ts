/** The numbers of conjugate gradients that were chosen for speed. */

/** One thread sums a row, so a matrix with a longer one is better multiplied by `segments`. */
export const LONGEST_CG_ROW = 256;
/** The terms that a workgroup stages at a time. */
export const STAGED_TERMS = 2048;
/** The most workgroups of a pass. Each adds up a part from every other. */
export const MOST_CG_WORKGROUPS = 512;
