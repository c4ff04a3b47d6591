/** Rows for compiled.ts. */
export const seriesWriters = {};
