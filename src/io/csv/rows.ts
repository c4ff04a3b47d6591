/** Splits blocks of lines into rows of trimmed cells that know their line. Papa Parse deals with the quotes. */
import type Papa from 'papaparse';
import { type ArgumentError, invalid } from '../../engine/basics/errors.js';
import { countLines, MAX_LINE_LENGTH, type TextBlock } from '../bytes/text.js';
import type { Grid, Row } from './grid.js';
import type { CsvOptions } from './options.js';
import type { Scanner } from './scan.js';

/** What a block holds. */
interface Split {
  /** A blank line is none. */
  readonly rows: Row[];
  /** The text from a row whose quote is still open at the block's end. */
  readonly open?: TextBlock;
  /** The line of a row with text after a closing quote. The rows stop before it. */
  readonly misquoted?: number;
}

/** Splits a block at `delimiter`. */
export type Splitter = (block: TextBlock, delimiter: string) => Split;

/** Papa Parse takes a quote for one only as a cell's very first character. */
function withoutSpacesBeforeQuotes(text: string, delimiter: string, quote: string): string {
  if (delimiter === ' ' || !text.includes(` ${quote}`)) return text;
  const separator = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const quoted = '"[^"]*(?:""[^"]*)*"?'.replaceAll('"', quote);
  return text.replace(new RegExp(`(^|\\n|${separator}) *(${quoted})`, 'g'), '$1$2');
}

/** The splitter for a file with these quotes. */
export function splitterOf(papa: typeof Papa, quote: CsvOptions['quote'] = '"'): Splitter {
  return (block, delimiter) => {
    const text = quote ? withoutSpacesBeforeQuotes(block.text, delimiter, quote) : block.text;
    const hasQuotes = quote !== false && text.includes(quote);
    const settings = {
      delimiter,
      newline: '\n' as const,
      quoteChar: quote || '"',
      escapeChar: quote || '"',
      fastMode: !hasQuotes,
    };
    const { data, errors } = papa.parse<string[]>(text, settings);
    const rows: Row[] = [];
    let line = block.line;
    let lines: string[] | undefined;
    const allLines = (): string[] => {
      lines ??= text.split('\n');
      return lines;
    };
    for (const raw of errors.length ? data.slice(0, errors[0].row) : data) {
      const cells = (delimiter === ' ' ? raw.filter(Boolean) : raw).map((cell) => cell.trim());
      let nextLine = line + 1;
      if (hasQuotes) for (const cell of raw) nextLine += countLines(cell);
      // Papa Parse gives the same for a blank line and for `""`.
      const isRow = cells.length > 1 || cells[0] || (hasQuotes && allLines()[line - block.line]?.trim());
      if (isRow) rows.push({ cells, line, nextLine });
      line = nextLine;
    }
    if (errors.length === 0) return { rows };
    if (errors[0].code !== 'MissingQuotes') return { rows, misquoted: line };
    return {
      rows,
      open: {
        text: allLines()
          .slice(line - block.line)
          .join('\n'),
        line,
      },
    };
  };
}

const badQuote = (line: number, fault: string): ArgumentError =>
  invalid(`line ${line} has ${fault}. If quotes are plain text in this file, pass quote: false.`);

/** The text from line `first` on. */
function from({ text, line }: TextBlock, first: number): TextBlock {
  let [at, reached] = [0, line];
  for (; reached < first && at < text.length; reached++) at = text.indexOf('\n', at) + 1;
  return { text: text.slice(at), line: reached };
}

/** The rows of each block from `firstLine` on: the regular ones, and any after them. A quoted cell may run on into later blocks. */
export async function* rowsOf(
  blocks: AsyncIterable<TextBlock>,
  firstLine: number,
  scan: Scanner,
  split: (block: TextBlock) => Split,
): AsyncGenerator<[regular: Grid, others: Row[]]> {
  let open: TextBlock | undefined;
  let retryLength = 0;
  const take = (block: TextBlock): [Grid, Row[]] => {
    const [grid, rest] = scan(block);
    const result: Split = rest.text ? split(rest) : { rows: [] };
    if (result.misquoted) throw badQuote(result.misquoted, 'text after the closing quote of a cell');
    open = result.open;
    // Waiting until the text has doubled keeps a quote that never closes from costing quadratic time.
    retryLength = 2 * (open?.text.length ?? 0);
    if (open && open.text.length > MAX_LINE_LENGTH)
      throw badQuote(open.line, `a quote that is open for more than ${MAX_LINE_LENGTH} characters`);
    return [grid, result.rows];
  };
  for await (const block of blocks) {
    open = open ? { text: open.text + block.text, line: open.line } : from(block, firstLine);
    if (open.text.length >= retryLength) yield take(open);
  }
  if (open) yield take(open);
  if (open) throw badQuote(open.line, 'a quote that never closes, so the file may be truncated');
}
