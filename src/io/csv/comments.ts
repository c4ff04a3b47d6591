/** The lines that start with `#` above a table of numbers, as `np.savetxt` writes its header. */
import { countLines, type TextBlock } from '../bytes/text.js';
import type { Row } from './grid.js';
import { isMissingMark, isNumber } from './numbers.js';

/** The comments at the start of `sample`, without their marks; the line of the last; and the text with no comments. */
export function withoutComments(sample: TextBlock): { comments: string[]; line: number; body: TextBlock } {
  const head = /^(?:\s*#.*\n)+/.exec(sample.text)?.[0] ?? '';
  const comments = head.split('\n').flatMap((line) => (line.trim() ? line.trim().replace(/^#+\s*/, '') : []));
  const text = sample.text.replace(/^[ \t]*#.*/gm, '');
  return { comments, line: sample.line + countLines(head) - 1, body: { text, line: sample.line } };
}

/** Whether `rows` hold numbers and nothing else. */
export const areNumbers = (rows: readonly Row[]): boolean =>
  rows.length > 0 && rows.every(({ cells }) => cells.every((cell) => isNumber(cell) || isMissingMark(cell)));

/** Whether numbers are in NumPy's default format, which no name of a column is. */
export const arePrinted = ({ cells }: Row): boolean =>
  cells.every((cell) => /^(-?\d\.\d{6,}e[+-]\d{2,3}|nan|-?inf)$/.test(cell));

/** Whether all the numbers have equally many decimals, as one format for all gives them. */
export function shareFormat(rows: readonly Row[]): boolean {
  const cells = rows.flatMap((row) => row.cells.filter((cell) => /\d/.test(cell)));
  const decimals = new Set(cells.map((cell) => /\.(\d+)/.exec(cell)?.[1].length));
  return decimals.size === 1 && !decimals.has(undefined);
}

/** The names in a comment, if it has one for each of `width` columns. */
export function namesIn(comment: string, delimiter: string, width: number): string[] | undefined {
  const ways = [delimiter === ' ' ? /\s+/ : delimiter, ',', /\s+/].map((separator) =>
    comment.split(separator),
  );
  return ways.find((names) => names.length === width)?.map((name) => name.trim().replace(/,$/, ''));
}
