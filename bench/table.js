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
