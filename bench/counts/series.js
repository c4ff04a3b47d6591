/** Rows in the form of those in rows.js. */
export const rows = [];

/** Small shapes that the tests hold to their bounds: a name, the bounds on lines and on depth, the inputs, and the op. */
export const sweep = [];
