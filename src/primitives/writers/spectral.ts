/** Rows for compiled.ts. */
export const spectralWriters = {};
