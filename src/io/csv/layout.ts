/** Finds, from a file's first rows, its delimiter, its header and the names of its columns. */
import { invalid } from '../../engine/basics/errors.js';
import type { TextBlock } from '../bytes/text.js';
import { distinctNames } from '../table/selection.js';
import { areNumbers, arePrinted, namesIn, shareFormat, withoutComments } from './comments.js';
import { type Choice, filledRows, findDelimiter, usualLength } from './delimiter.js';
import type { Row } from './grid.js';
import { checkIsHeader, checkNoSecondHeader, isWord } from './header.js';
import { isNumber } from './numbers.js';
import type { CsvOptions } from './options.js';
import type { Splitter } from './rows.js';

/** Where a file's table is. */
export interface Layout {
  readonly delimiter: string;
  readonly names: readonly string[];
  /** The line of the header or, with none, of the first row. */
  readonly topLine: number;
  /** Rows that start above this line are not data. */
  readonly firstDataLine: number;
  readonly notes: readonly string[];
  /** Whether a line that starts with `#` is no row. */
  readonly hasComments?: boolean;
  /** Whether its rows have no delimiter in them. */
  readonly isSingle?: boolean;
  /** The name that the first column was given, if the header has none for it. */
  readonly unnamedFirst?: string;
}

/** The layout is found from so many rows. */
export const SAMPLE_ROWS = 200;

const filledCount = ({ cells }: Row): number => cells.filter(Boolean).length;
const usedWidth = ({ cells }: Row): number => cells.map(Boolean).lastIndexOf(true) + 1;

/** How many of `rows` are a title above the header. In doubt none, and then the rows' lengths raise an error. */
function countTitleRows(rows: readonly Row[], width: number, hasHeader: boolean): number {
  const count = rows.findIndex(
    (row) => row.cells.length >= width && (filledCount(row) > width / 2 || (width === 2 && !row.cells[0])),
  );
  if (count <= 0) return 0;
  const [above, header, first] = [rows[count - 1], rows[count], rows.at(count + 1)];
  const isSetOff = header.line > above.nextLine;
  const titles = rows.slice(0, count);
  if (titles.every((row) => filledCount(row) === 1 && row.cells[0])) {
    return isSetOff || hasHeader || above.cells.length >= width || header.cells.some(isWord) ? count : 0;
  }
  const namesOnly = !header.cells.some(isNumber);
  return namesOnly && first && (isSetOff || first.cells.some(isNumber)) ? count : 0;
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

const namesOf = (cells: readonly string[]): string[] =>
  distinctNames(cells.map((cell, i) => cell || `column${i + 1}`));

/** The layout of a table whose first rows are `sample`, from `firstLine` on. */
export function layoutOf(
  sample: readonly Row[],
  firstLine: number,
  delimiter: string,
  settings: CsvOptions,
): Layout {
  const { header, skipLines } = settings;
  const rows = filledRows(sample);
  const given = typeof header === 'object' ? distinctNames(header) : undefined;
  if (rows.length === 0) {
    if (!given) throw invalid('the file is empty: it has no header and no rows.');
    return { delimiter, names: given, topLine: 1, firstDataLine: firstLine, notes: [] };
  }
  const length = usualLength(rows);
  const width = Math.max(...rows.filter(({ cells }) => cells.length === length).map(usedWidth));
  const isBare =
    header === undefined && (delimiter === ' ' ? areNumbers(rows.slice(0, 1)) : arePrinted(rows[0]));
  const hasNames = !given && header !== false && !isBare;
  const searches = hasNames && typeof skipLines !== 'number';
  const titleCount = searches ? countTitleRows(rows, width, header === true) : 0;
  const [top, below] = [rows[titleCount], rows.slice(titleCount + 1)];
  const doubt = header === undefined && hasNames ? checkIsHeader(top, below) : undefined;
  if (searches) checkNoSecondHeader(top, below);
  // Delimiters at the ends of the lines make no column.
  const cells = top.cells.slice(0, Math.max(usedWidth(top), ...below.map(usedWidth)));
  const names = given ?? namesOf(hasNames ? cells : cells.map(() => ''));
  const bareNote = `Line ${top.line} has only numbers, so it is data and the columns are numbered. The option header overrides that.`;
  return {
    delimiter,
    names,
    topLine: top.line,
    firstDataLine: hasNames ? top.nextLine : firstLine,
    notes: [
      ...(searches ? notesOn(rows, titleCount) : []),
      ...(isBare ? [bareNote] : []),
      ...(doubt ? [doubt] : []),
    ],
    isSingle: length === 1,
    unnamedFirst: hasNames && !cells[0] ? names[0] : undefined,
  };
}

const withChoice = (layout: Layout, { note }: Choice): Layout =>
  note ? { ...layout, notes: [note, ...layout.notes] } : layout;

/** The layout of numbers below comments, of which the last may have the names; or nothing, if the file is not that. */
function commentedLayout(sample: TextBlock, split: Splitter, settings: CsvOptions): Layout | undefined {
  if (!/^\s*#/.test(sample.text)) return undefined;
  const { comments, line, body } = withoutComments(sample);
  const choice = settings.delimiter ? { delimiter: settings.delimiter } : findDelimiter(body, split);
  const { delimiter } = choice;
  const rows = filledRows(split(body, delimiter).rows);
  const hasOwnHeader = !areNumbers(rows.slice(0, 1));
  if (!areNumbers(rows.slice(hasOwnHeader ? 1 : 0))) return undefined;
  const { header } = settings;
  const names = hasOwnHeader
    ? undefined
    : namesIn(comments[comments.length - 1], delimiter, usedWidth(rows[0]));
  // In `# of rooms,price` the mark is a part of a name.
  const mayBeName = delimiter !== ' ' && names && comments.length === 1 && !shareFormat(rows);
  if (mayBeName && header !== false && typeof header !== 'object') return undefined;
  const own = hasOwnHeader || typeof header === 'object' ? header : header !== false && (names ?? false);
  const layout = layoutOf(rows, line + 1, delimiter, { ...settings, header: own });
  const note =
    names && own === names
      ? `The comment on line ${line} has the columns' names. The option header overrides that.`
      : 'The lines that start with # were skipped as comments.';
  return withChoice({ ...layout, hasComments: true, notes: [note, ...layout.notes] }, choice);
}

/** The layout of a file that starts with `sample`. */
export function findLayout(sample: TextBlock, split: Splitter, settings: CsvOptions): Layout {
  const commented = commentedLayout(sample, split, settings);
  if (commented) return commented;
  // Excel's way to state the delimiter.
  const stated = /^"?sep=([^\n"])"?[,;\t]*\n/i.exec(sample.text);
  const body = stated ? { text: sample.text.slice(stated[0].length), line: sample.line + 1 } : sample;
  const known = settings.delimiter ?? stated?.[1];
  const choice = known ? { delimiter: known } : findDelimiter(body, split);
  const { rows, open, misquoted } = split(body, choice.delimiter);
  // A bad quote is reported when the rows are read.
  const isUnread =
    (open || misquoted) && filledRows(rows).length === 0 && typeof settings.header !== 'object';
  const layout = layoutOf(rows, body.line, choice.delimiter, isUnread ? { header: [] } : settings);
  return withChoice(layout, choice);
}
