/** Results as Markdown. */

export const fixed = (value, digits = 1) => (Number.isFinite(value) ? value.toFixed(digits) : '–');
export const mebibytes = (bytes) => fixed(bytes / 2 ** 20);

export const markdown = (header, rows) =>
  [header, header.map((_, i) => (i ? '--:' : '---')), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');

/** Our own failure ends the benchmark. A peer's is a line under the table. */
export function requireRight(name, { error }) {
  if (error) throw new Error(`${name}: ${error}`);
}

/** Three significant digits, for figures that span many powers of ten. */
export const rounded = (value) =>
  value >= 100 || !Number.isFinite(value) ? fixed(value, 0) : value.toPrecision(3);

/** The time of the fastest of `rivals` over ours, from each library's `best` result. */
export const speedOver = (rivals, best) =>
  Math.min(...rivals.map((name) => best[name]?.median ?? Infinity)) / best.tensorweft.median;

/** A library's time, as `format` writes it, or that it failed. */
export const timeCell = (result, format = rounded) => (result?.error ? 'fails' : format(result?.median));

/** A line for each library whose `best` result in a row is a failure. */
export const failuresIn = (rows) =>
  rows.flatMap(({ name, best }) =>
    Object.values(best).flatMap(({ library, error }) => (error ? [`- ${library}, ${name}: ${error}`] : [])),
  );

/** A sentence on the `ratios` to `whom`. It is empty if there are none. */
export function summary(whom, ratios) {
  const known = ratios.filter(Number.isFinite);
  if (known.length === 0) return '';
  const mean = Math.exp(known.reduce((sum, ratio) => sum + Math.log(ratio), 0) / known.length);
  return ` Geometric mean of the ratios to ${whom}: ${rounded(mean)}; the lowest is ${rounded(Math.min(...known))}.`;
}
