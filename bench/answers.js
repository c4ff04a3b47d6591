/** Right answers by the simplest loops, in float64. They are for checking, and are never timed. */

/** The values of `at` from 0 to before `size`. */
export const tabulate = (size, at) => new Float64Array(size).map((_, i) => at(i));

/** Adds each of `count` values into its slot, among `size`. */
export function sumsInto(size, count, slotOf, valueAt) {
  const out = new Float64Array(size);
  for (let i = 0; i < count; i++) out[slotOf(i)] += valueAt(i);
  return out;
}

/** The [rows, columns] product of two matrices, which are given as functions of a row and a column. */
export function product([rows, inner, columns], left, right) {
  return tabulate(rows * columns, (i) => {
    const [row, column] = [Math.floor(i / columns), i % columns];
    let sum = 0;
    for (let k = 0; k < inner; k++) sum += left(row, k) * right(k, column);
    return sum;
  });
}

/** The product of a sparse matrix, given by its entries, and a dense one of `width` columns and as many rows. */
export const sparseProduct = (rows, columns, values, dense, width) =>
  sumsInto(
    dense.length,
    width * values.length,
    (i) => rows[Math.floor(i / width)] * width + (i % width),
    (i) => values[Math.floor(i / width)] * dense[columns[Math.floor(i / width)] * width + (i % width)],
  );

/** `x` with each row of `length` replaced by what `change` makes of a copy. */
export function mapRows(x, length, change) {
  const out = Float64Array.from(x);
  for (let at = 0; at < x.length; at += length) out.set(change(out.slice(at, at + length)), at);
  return out;
}
