/** Rows for compiled.ts. */
export const convolutionWriters = {};
