/** Rows for compiled.ts. */
export const solversWriters = {};
