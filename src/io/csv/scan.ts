/**
 * Finds the cells of regular rows without making a string of any. Papa Parse makes one of each, which alone takes
 * several times what a file of numbers may (docs/files.md has the figures). It gets the rows that stop this scan.
 */
import type { TextBlock } from '../bytes/text.js';
import { Grid, NO_QUOTE } from './grid.js';

/** How the rows of a file are written. */
export interface Dialect {
  readonly delimiter: string;
  readonly quote: string | false;
  /** The number of columns. */
  readonly width: number;
  readonly padRows: boolean;
  /** Whether a line that starts with `#` is no row. */
  readonly hasComments: boolean;
}

/** A block's rows up to the first that is too long, too short, misquoted or unfinished, and the text from there. */
export type Scanner = (block: TextBlock) => [grid: Grid, rest: TextBlock];

const [TAB, NEWLINE, SPACE, HASH] = [9, 10, 32, 35];
/** Past so many characters of a cell, a search is faster than a loop. */
const SHORT_CELL = 12;

/** The scanner for a file of this dialect. */
export function scannerOf({ delimiter, quote, width, padRows, hasComments }: Dialect): Scanner {
  const separator = delimiter.charCodeAt(0);
  const quoteCode = quote ? quote.charCodeAt(0) : NO_QUOTE;
  const stride = width + 1;
  let bounds = new Int32Array(0);
  let lines = new Float64Array(0);

  /** Where the line of the last cell ends, and how many lines its row has begun since its first. */
  let [lineEnd, innerLines, nextSeparator] = [0, 0, 0];

  /** Where the quoted cell that opens at `open` ends, or -1. */
  function endOfQuoted(text: string, open: number): number {
    let at = open;
    do {
      at = text.indexOf(quote as string, at + 1);
      if (at < 0) return -1;
    } while (text.charCodeAt(++at) === quoteCode);
    for (; lineEnd < at; innerLines++) lineEnd = text.indexOf('\n', lineEnd + 1);
    while (separator !== SPACE && text.charCodeAt(at) === SPACE) at++;
    return at === lineEnd || text.charCodeAt(at) === separator ? at : -1;
  }

  function endOfLong(text: string, from: number): number {
    if (nextSeparator < from) nextSeparator = text.indexOf(delimiter, from);
    if (nextSeparator < 0) nextSeparator = text.length;
    return Math.min(nextSeparator, lineEnd);
  }

  /** Writes the bounds of the row at `from`, and returns whether it is regular. */
  function scanRow(text: string, from: number, top: number): boolean {
    const places = bounds;
    let count = 0;
    for (let at = from; ; at++) {
      const start = at;
      let code = text.charCodeAt(at);
      while (code === SPACE) code = text.charCodeAt(++at);
      if (code === quoteCode) {
        at = endOfQuoted(text, at);
        if (at < 0) return false;
      } else {
        const limit = at + SHORT_CELL;
        while (code !== separator && code !== NEWLINE && ++at < limit) code = text.charCodeAt(at);
        if (at === limit) at = endOfLong(text, at);
      }
      if (count < width) {
        places[top + count] = start;
        places[top + ++count] = at + 1;
      } else if (at > start) return false;
      if (at === lineEnd) break;
      if (separator === SPACE) {
        while (text.charCodeAt(at + 1) === SPACE) at++;
        if (at + 1 === lineEnd) break;
      }
    }
    if (count < width && padRows) places.fill(places[top + count], top + count, top + stride);
    return count === width || padRows;
  }

  return ({ text, line: firstLine }) => {
    // Only padded rows can need more.
    const most = Math.ceil((2 * text.length) / stride);
    if (lines.length < most) [bounds, lines] = [new Int32Array(most * stride), new Float64Array(most)];
    let [at, line, rowCount] = [0, firstLine, 0];
    nextSeparator = -1;
    while (at < text.length && rowCount < most) {
      lineEnd = text.indexOf('\n', at);
      innerLines = 0;
      let first = at;
      let code = text.charCodeAt(at);
      while (code === SPACE || (code === TAB && separator !== TAB)) code = text.charCodeAt(++first);
      if (code !== NEWLINE && !(hasComments && code === HASH)) {
        if (!scanRow(text, at, rowCount * stride)) break;
        lines[rowCount++] = line;
      }
      at = lineEnd + 1;
      line += 1 + innerLines;
    }
    const grid = new Grid(
      text,
      bounds.slice(0, rowCount * stride),
      lines.slice(0, rowCount),
      width,
      quoteCode,
    );
    return [grid, { text: text.slice(at), line }];
  };
}
