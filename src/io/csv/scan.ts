/**
 * Finds the cells of regular rows without making a string of any. Papa Parse makes one of each, which on a file of
 * numbers takes as long as all the reading does here (docs/files.md has the figures). It gets the rows that stop this scan.
 */
import type { TextBlock } from '../bytes/text.js';
import { compact, Grid, NO_QUOTE } from './grid.js';

/** How the rows of a file are written. */
interface Dialect {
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

const TAB = 0x09;
const NEWLINE = 0x0a;
const SPACE = 0x20;
const HASH = 0x23;
/** Past so many characters of a cell, a search is faster than a loop. */
const SHORT_CELL = 12;

/** The scanner for a file of this dialect. */
export function scannerOf({ delimiter, quote, width, padRows, hasComments }: Dialect): Scanner {
  const separator = delimiter.charCodeAt(0);
  const quoteCode = quote ? quote.charCodeAt(0) : NO_QUOTE;
  const stride = width + 1;
  let bounds = new Uint32Array(0);
  let starts = new Uint32Array(0);
  let lines = new Uint32Array(0);

  /** The next line end and separator that a search has found, and the line ends in the quoted cells of this row. */
  let [nextNewline, nextSeparator, innerLines] = [0, 0, 0];

  function lineEndFrom(text: string, from: number): number {
    if (nextNewline < from) nextNewline = text.indexOf('\n', from);
    return nextNewline;
  }

  /** Where the quoted cell that opens at `open` ends, or -1. */
  function endOfQuoted(text: string, open: number): number {
    let at = open;
    do {
      at = text.indexOf(quote as string, at + 1);
      if (at < 0) return -1;
    } while (text.charCodeAt(++at) === quoteCode);
    for (let end = lineEndFrom(text, open); end < at; end = lineEndFrom(text, end + 1)) innerLines++;
    while (separator !== SPACE && text.charCodeAt(at) === SPACE) at++;
    return at === nextNewline || text.charCodeAt(at) === separator ? at : -1;
  }

  function endOfLong(text: string, from: number): number {
    if (nextSeparator < from) nextSeparator = text.indexOf(delimiter, from);
    if (nextSeparator < 0) nextSeparator = text.length;
    return Math.min(nextSeparator, lineEndFrom(text, from));
  }

  /** Writes the bounds of the row at `from`, and returns where its last line ends; or -1 if it is not regular. */
  function scanRow(text: string, from: number, top: number): number {
    // Locals are faster than the variables of a closure.
    const places = bounds;
    const between = separator | 0;
    const mark = quoteCode | 0;
    const columns = width | 0;
    let count = 0;
    let at = from;
    // Rows are mostly alike, so the one above tells whether a loop is worth trying.
    const patience = top && places[top - 1] > SHORT_CELL * columns ? 0 : SHORT_CELL;
    for (; ; at++) {
      const start = at;
      let code = text.charCodeAt(at);
      while (code === SPACE) code = text.charCodeAt(++at);
      if (code === mark) {
        at = endOfQuoted(text, at);
        if (at < 0) return -1;
        code = text.charCodeAt(at);
      } else {
        const limit = at + patience;
        while (code !== between && code !== NEWLINE) {
          at = at < limit ? at + 1 : endOfLong(text, at);
          code = text.charCodeAt(at);
        }
      }
      if (count < columns) places[top + ++count] = at + 1 - from;
      else if (at > start) return -1;
      if (code === SPACE) {
        while (text.charCodeAt(at + 1) === SPACE) at++;
        if (text.charCodeAt(at + 1) === NEWLINE) code = text.charCodeAt(++at);
      }
      if (code === NEWLINE) break;
    }
    if (count < columns && padRows) places.fill(places[top + count], top + count, top + stride);
    return count === columns || padRows ? at : -1;
  }

  return ({ text, line: firstLine }) => {
    // Only padded rows can need more.
    const most = Math.ceil((2 * text.length) / stride);
    if (lines.length < most)
      [bounds, starts, lines] = [most * stride, most, most].map((length) => new Uint32Array(length));
    let at = 0;
    let line = firstLine;
    let rowCount = 0;
    [nextNewline, nextSeparator] = [-1, -1];
    while (at < text.length && rowCount < most) {
      innerLines = 0;
      let first = at;
      let code = text.charCodeAt(at);
      while (code === SPACE || (code === TAB && separator !== TAB)) code = text.charCodeAt(++first);
      const isRow = code !== NEWLINE && !(hasComments && code === HASH);
      const end = isRow ? scanRow(text, at, rowCount * stride) : lineEndFrom(text, first);
      if (end < 0) break;
      if (isRow) {
        starts[rowCount] = at;
        lines[rowCount++] = line;
      }
      at = end + 1;
      line += 1 + innerLines;
    }
    const grid = new Grid(
      text,
      starts.slice(0, rowCount),
      compact(bounds.subarray(0, rowCount * stride), width),
      lines.slice(0, rowCount),
      width,
      quoteCode,
    );
    return [grid, { text: text.slice(at), line }];
  };
}
