/** Rows for compiled.ts. */
export const decompositionsWriters = {};
