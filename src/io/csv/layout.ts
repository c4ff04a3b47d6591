/** Finds, from a file's first rows, its delimiter, its header and the names of its columns. */
import { invalid, show } from '../../engine/basics/errors.js';
import type { TextBlock } from '../bytes/text.js';
import { distinctNames } from '../table/selection.js';
import { isAmount, isMissingMark, isNumber } from './numbers.js';
import type { CsvOptions } from './options.js';
import type { Row, Splitter } from './rows.js';

/** Where a file's table is. */
export interface Layout {
  readonly delimiter: string;
  readonly names: readonly string[];
  /** The line of the header or, with none, of the first row. */
  readonly topLine: number;
  /** Rows that start above this line are not data. */
  readonly firstDataLine: number;
  readonly notes: readonly string[];
}

/** A tie goes to the earlier: a comma is the likeliest to be inside the cells of another dialect. */
const DELIMITERS = ['\t', ';', '|', ','];

const filledCount = ({ cells }: Row): number => cells.filter(Boolean).length;
const usedWidth = ({ cells }: Row): number => cells.map(Boolean).lastIndexOf(true) + 1;
const isWord = (cell: string | undefined): boolean => !!cell && !isMissingMark(cell) && !isAmount(cell);

/** The commonest number of cells in the later half of `rows`, which is clear of any title. */
function usualLength(rows: readonly Row[]): number {
  const counts = new Map<number, number>([[0, 0]]);
  for (const { cells } of rows.slice(rows.length >> 1))
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort(([a, aCount], [b, bCount]) => bCount - aCount || b - a)[0][0];
}

function findDelimiter(sample: TextBlock, split: Splitter): string {
  const scores = DELIMITERS.map((delimiter) => {
    const { rows } = split(sample, delimiter);
    const length = usualLength(rows);
    if (length > 1) return rows.filter(({ cells }) => cells.length === length).length;
    // With no regular rows to go by, a delimiter in the header is better than none.
    return rows[0]?.cells.length > 1 ? 0.5 : 0;
  });
  const best = Math.max(...scores);
  return best ? DELIMITERS[scores.indexOf(best)] : ',';
}

/** How many of `rows` are a title above the header. In doubt none, and then the rows' lengths raise an error. */
function countTitleRows(rows: readonly Row[], width: number, hasHeader: boolean): number {
  const count = rows.findIndex(
    (row) => row.cells.length >= width && (filledCount(row) > width / 2 || (width === 2 && !row.cells[0])),
  );
  if (count <= 0) return 0;
  const [above, header, first] = [rows[count - 1], rows[count], rows.at(count + 1)];
  const isSetOff = header.line > above.line + 1;
  const titles = rows.slice(0, count);
  if (titles.every((row) => filledCount(row) === 1 && row.cells[0])) {
    return isSetOff || hasHeader || above.cells.length >= width || header.cells.some(isWord) ? count : 0;
  }
  const namesOnly = !header.cells.some(isNumber);
  return namesOnly && first && (isSetOff || first.cells.some(isNumber)) ? count : 0;
}

function checkIsHeader({ cells, line }: Row): void {
  const filled = cells.filter(Boolean);
  const suspect = filled.every(isNumber)
    ? filled[0]
    : filled.find((cell) => isNumber(cell) && /[.,]/.test(cell));
  if (suspect === undefined) return;
  throw invalid(
    `line ${line}, column ${cells.indexOf(suspect) + 1}: ${show(suspect)} is a number where a column's name belongs. ` +
      'Pass header: false if this line is data, header: true if it has the names, or skipLines if the header is elsewhere.',
  );
}

/** Refuses a row of words between the header and columns of numbers: it has units, or the real names. */
function checkNoSecondHeader(header: Row, [first, ...others]: readonly Row[]): void {
  if (others.length < 2) return;
  const numeric = first.cells
    .map((_, i) => i)
    .filter(
      (i) =>
        others.some(({ cells }) => isNumber(cells[i] ?? '')) && !others.some(({ cells }) => isWord(cells[i])),
    );
  const worded = numeric.filter((i) => isWord(first.cells[i]));
  if (numeric.length < 2 || worded.length === 0 || numeric.some((i) => isNumber(first.cells[i] ?? '')))
    return;
  throw invalid(
    `line ${first.line}, column ${worded[0] + 1}: ${show(first.cells[worded[0]])} is above numbers, like a unit or a name. ` +
      `Pass skipLines: [${first.line}] to drop this line, skipLines: ${first.line - 1} to make it the header, or ` +
      `skipLines: ${header.line - 1} to keep it as data.`,
  );
}

function notesOn(rows: readonly Row[], titleCount: number): string[] {
  const [header, first] = [rows[titleCount], rows.at(titleCount + 1)];
  const notes: string[] = [];
  if (titleCount) {
    notes.push(
      `Line ${header.line} is the header, and the text above it was skipped. The option skipLines overrides that.`,
    );
  }
  if (first?.cells.every((cell) => /^[-–—]*$/.test(cell))) {
    notes.push(
      `Line ${first.line} has only dashes, and was read as a row. Pass skipLines: [${first.line}] to drop it.`,
    );
  }
  return notes;
}

/** The layout of a file that starts with `sample`. */
export function findLayout(sample: TextBlock, split: Splitter, settings: CsvOptions): Layout {
  // Excel's way to state the delimiter.
  const stated = /^"?sep=([^\n"])"?[,;\t]*\n/i.exec(sample.text);
  const body = stated ? { text: sample.text.slice(stated[0].length), line: sample.line + 1 } : sample;
  const delimiter = settings.delimiter ?? stated?.[1] ?? findDelimiter(body, split);
  const { rows, open, misquoted } = split(body, delimiter);
  const { header, skipLines } = settings;
  const given = typeof header === 'object' ? distinctNames(header) : undefined;
  if (rows.length === 0) {
    // A bad quote is reported when the rows are read.
    if (!given && !open && !misquoted) throw invalid('the file is empty: it has no header and no rows.');
    return { delimiter, names: given ?? [], topLine: 1, firstDataLine: body.line, notes: [] };
  }
  const length = usualLength(rows);
  const width = Math.max(...rows.filter(({ cells }) => cells.length === length).map(usedWidth));
  const hasNames = !given && header !== false;
  const searches = hasNames && typeof skipLines !== 'number';
  const titleCount = searches ? countTitleRows(rows, width, header === true) : 0;
  const top = rows[titleCount];
  if (header === undefined) checkIsHeader(top);
  if (searches) checkNoSecondHeader(top, rows.slice(titleCount + 1));
  // Delimiters at the ends of the lines make no column.
  const cells = top.cells.slice(0, Math.max(usedWidth(top), ...rows.slice(titleCount).map(usedWidth)));
  return {
    delimiter,
    names: given ?? distinctNames(cells.map((cell, i) => (hasNames && cell) || `column${i + 1}`)),
    topLine: top.line,
    firstDataLine: top.line + (hasNames ? 1 : 0),
    notes: searches ? notesOn(rows, titleCount) : [],
  };
}
