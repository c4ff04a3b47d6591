/** Finds what is between the cells of a file, from its first lines. */
import { show } from '../../engine/basics/errors.js';
import { countLines, type TextBlock } from '../bytes/text.js';
import type { Row } from './grid.js';
import { isWord, typedColumns } from './header.js';
import type { Splitter } from './rows.js';

/** A delimiter, and what a user should know of the choice. */
export interface Choice {
  readonly delimiter: string;
  readonly note?: string;
}

/** A tie goes to the earlier: a comma is the likeliest to be inside the cells of another dialect. */
const DELIMITERS = ['\t', ';', '|', ','];

/** The rows that have a value. */
export const filledRows = (rows: readonly Row[]): Row[] => rows.filter(({ cells }) => cells.some(Boolean));

/** The commonest number of cells in the later half of `rows`, which is clear of any title. */
export function usualLength(rows: readonly Row[]): number {
  const counts = new Map<number, number>([[0, 0]]);
  for (const { cells } of rows.slice(rows.length >> 1))
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort(([a, aCount], [b, bCount]) => bCount - aCount || b - a)[0][0];
}

/**
 * The lines in regular rows. Counting rows would favour a delimiter that sees no quotes, and so makes a row of each
 * line of a quoted cell.
 */
function scoreOf(rows: readonly Row[], open: TextBlock | undefined): number {
  const length = usualLength(rows);
  // With no regular rows to go by, a delimiter in the header is better than none.
  if (length <= 1) return rows[0]?.cells.length > 1 ? 0.5 : 0;
  const regular = rows.filter(({ cells }) => cells.length === length);
  return regular.reduce((sum, { line, nextLine }) => sum + nextLine - line, countLines(open?.text ?? ''));
}

/** Whether `rows` are a name and then cells that have the delimiter in them, and not a title and then a table. */
function isOneColumn(rows: readonly Row[], delimiter: string): boolean {
  const lengths = rows.map(({ cells }) => cells.length);
  const [start, last] = [
    lengths.findIndex((length) => length > 1),
    lengths.map((length) => length > 1).lastIndexOf(true),
  ];
  if (delimiter === ',' || delimiter === '\t' || start < 1) return false;
  // Rows of one cell at the end may be a footer.
  const [first, ...others] = rows.slice(start, last + 1);
  if (first.line > rows[start - 1].nextLine) return false;
  if (typedColumns(others).some((position) => isWord(first.cells[position]))) return false;
  const firstCells = new Set(first.cells.filter(Boolean));
  return (
    others.some(
      ({ cells }) => cells.length !== first.cells.length || cells.some((cell) => firstCells.has(cell)),
    ) ||
    (delimiter === '|' && !rows[0].cells[0].includes(' '))
  );
}

/** For a file with none of the usual delimiters: columns between spaces, if most of them are numbers. */
function spacesOrNone(rows: readonly Row[]): Choice {
  const length = usualLength(rows);
  const odd = rows.filter(({ cells }) => cells.length !== length);
  const hasTitle = rows.length > 2 && rows[1].line > rows[0].nextLine;
  if (length < 2 || odd.length > 1 + rows.length / 10 || (odd[0] === rows[0] && !hasTitle))
    return { delimiter: ',' };
  const body = rows.length > 1 ? rows.slice(1).filter(({ cells }) => cells.length === length) : rows;
  const count = typedColumns(body, false).length;
  if (count > length / 2) {
    return {
      delimiter: ' ',
      note: "The columns were split at spaces. Pass delimiter: ',' if each line is one cell.",
    };
  }
  const note = "Each line was read as one cell. Pass delimiter: ' ' if there are columns between the spaces.";
  return { delimiter: ',', note: count ? note : undefined };
}

/** The delimiter of a file that starts with `sample`. */
export function findDelimiter(sample: TextBlock, split: Splitter): Choice {
  const splits = DELIMITERS.map((delimiter) =>
    sample.text.includes(delimiter) ? split(sample, delimiter) : { rows: [], open: undefined },
  );
  const tables = splits.map(({ rows }) => filledRows(rows));
  const scores = tables.map((rows, i) => scoreOf(rows, splits[i].open));
  const best = scores.indexOf(Math.max(...scores));
  if (!scores[best]) return spacesOrNone(filledRows(split(sample, ' ').rows));
  const [delimiter, rows] = [DELIMITERS[best], tables[best]];
  if (!isOneColumn(rows, delimiter)) return { delimiter };
  const note =
    `Line ${rows[0].line} has no ${show(delimiter)}, so it names one column whose cells hold that character. ` +
    `Pass skipLines: ${rows[0].line} if it is a title.`;
  return { delimiter: DELIMITERS.find((other) => !sample.text.includes(other)) ?? ',', note };
}
