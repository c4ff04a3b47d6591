/** Splits blocks of lines into rows of trimmed cells that know their line. Papa Parse deals with the quotes. */
import type Papa from 'papaparse';
import { type ArgumentError, invalid } from '../../engine/basics/errors.js';
import { countLines, MAX_LINE_LENGTH, type TextBlock } from '../bytes/text.js';
import type { CsvOptions } from './options.js';

/** A row that is not empty. */
export interface Row {
  readonly cells: readonly string[];
  /** The line on which it starts. */
  readonly line: number;
}

/** What a block holds. */
export interface Split {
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
    for (const raw of errors.length ? data.slice(0, errors[0].row) : data) {
      const cells = (delimiter === ' ' ? raw.filter(Boolean) : raw).map((cell) => cell.trim());
      if (cells.some(Boolean)) rows.push({ cells, line });
      line++;
      if (hasQuotes) for (const cell of raw) line += countLines(cell);
    }
    if (errors.length === 0) return { rows };
    if (errors[0].code !== 'MissingQuotes') return { rows, misquoted: line };
    return {
      rows,
      open: {
        text: text
          .split('\n')
          .slice(line - block.line)
          .join('\n'),
        line,
      },
    };
  };
}

/** Blocks without the lines that the user skips, and with one spelling for text that looks the same. */
export async function* cleanBlocks(
  blocks: AsyncIterable<TextBlock>,
  skipLines: CsvOptions['skipLines'] = 0,
): AsyncGenerator<TextBlock> {
  const listed = new Set(typeof skipLines === 'number' ? [] : skipLines);
  const above = typeof skipLines === 'number' ? skipLines : 0;
  for await (const { text: raw, line } of blocks) {
    let text = raw.replace(/[\0\ufeff]/g, '').replace(/[\u00a0\u202f]/g, ' ');
    if (/[\u0300-\u036f]/.test(text)) text = text.normalize();
    if (line <= above || listed.size) {
      const kept = text
        .split('\n')
        .map((content, i) => (line + i <= above || listed.has(line + i) ? '' : content));
      text = kept.join('\n');
    }
    yield { text, line };
  }
}

const badQuote = (line: number, fault: string): ArgumentError =>
  invalid(`line ${line} has ${fault}. If quotes are plain text in this file, pass quote: false.`);

/** The rows of each block. A quoted cell may run on into later blocks. */
export async function* rowsOf(
  blocks: AsyncIterable<TextBlock>,
  split: Splitter,
  delimiter: string,
): AsyncGenerator<Row[]> {
  let open: TextBlock | undefined;
  let retryLength = 0;
  const take = (block: TextBlock): Row[] => {
    const result = split(block, delimiter);
    if (result.misquoted) throw badQuote(result.misquoted, 'text after the closing quote of a cell');
    open = result.open;
    // Waiting until the text has doubled keeps a quote that never closes from costing quadratic time.
    retryLength = 2 * (open?.text.length ?? 0);
    if (open && open.text.length > MAX_LINE_LENGTH)
      throw badQuote(open.line, `a quote that is open for more than ${MAX_LINE_LENGTH} characters`);
    return result.rows;
  };
  for await (const block of blocks) {
    open = open ? { text: open.text + block.text, line: open.line } : block;
    if (open.text.length >= retryLength) yield take(open);
  }
  if (open) yield take(open);
  if (open) throw badQuote(open.line, 'a quote that never closes, so the file may be truncated');
}
