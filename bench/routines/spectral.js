/** Rows of the benchmark, in the form of those in ../workloads.js. */
export const spectral = [];
