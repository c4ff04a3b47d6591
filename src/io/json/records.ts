/** Cuts JSON into its rows as the text arrives: the items of one array, or objects one after another. */
import { invalid, show } from '../../engine/basics/errors.js';
import { Budget } from '../bytes/budget.js';
import type { TextBlock } from '../bytes/text.js';

/** One row, and the line on which it starts. */
export interface JsonRow {
  readonly value: Record<string, unknown>;
  readonly line: number;
}

const NEWLINE = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const LONG_INTEGER = /[:,[]\s*-?\d{16,}\s*[,}\]]/;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|-?\d[\d.eE+-]*/g;
/** The key under which a number that JSON.parse would refuse or round passes through it. */
const WRAPPED = '\0number';

/** Also takes the NaN and Infinity that Python writes, and gives a bigint for an integer beyond 2⁵³. */
function parseWidely(text: string): JsonRow['value'] {
  const wrapped = text.replace(TOKEN, (token) => {
    const isLong = /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
    return isLong || /^-?[NI]/.test(token) ? JSON.stringify({ [WRAPPED]: token }) : token;
  });
  return JSON.parse(wrapped, (_, value) => {
    const token = value?.[WRAPPED];
    if (typeof token !== 'string') return value;
    return /^-?\d+$/.test(token) ? BigInt(token) : Number(token);
  });
}

function parseRow(text: string, line: number): JsonRow {
  try {
    return { value: LONG_INTEGER.test(text) ? parseWidely(text) : JSON.parse(text), line };
  } catch (error) {
    try {
      return { value: parseWidely(text), line };
    } catch {
      throw invalid(`the object on line ${line} is not JSON (${(error as Error).message}).`);
    }
  }
}

/** What may come next, outside any row. */
type Place = 'start' | 'lines' | 'first item' | 'item' | 'after item' | 'end';

const NEXT: Readonly<Record<Place, Readonly<Record<string, Place | undefined>>>> = {
  start: { '[': 'first item', '{': 'lines' },
  lines: { '{': 'lines' },
  'first item': { '{': 'after item', ']': 'end' },
  item: { '{': 'after item' },
  'after item': { ',': 'item', ']': 'end' },
  end: {},
};

/** Takes the pieces of a file in order, and gives the rows that end in each. */
export class RowCutter {
  private place: Place = 'start';
  /** The objects that are open, and whether a string is, and an escape in that. */
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  private unfinished = '';
  private rowLine = 1;

  /** `limit` bounds the text of one row. */
  constructor(private readonly limit: number) {}

  /** Whether the file is an array, and not JSON Lines. */
  get isArray(): boolean {
    return this.place !== 'start' && this.place !== 'lines';
  }

  cut({ text, line: firstLine }: TextBlock): JsonRow[] {
    const rows: JsonRow[] = [];
    let [line, start] = [firstLine, 0];
    let { depth, isInString } = this;
    let at = this.isEscaped ? 1 : 0;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (isInString) {
        if (code === BACKSLASH) at++;
        else if (code === QUOTE) isInString = false;
        else if (code === NEWLINE)
          throw invalid(`line ${line} ends inside a string, so the file may be truncated.`);
      } else if (code <= SPACE) {
        if (code === NEWLINE) line++;
      } else if (depth === 0) {
        this.place = NEXT[this.place][text[at]] ?? this.refuse(text, at, line);
        if (code === OPEN_OBJECT) [depth, start, this.rowLine] = [1, at, line];
      } else if (code === QUOTE) isInString = true;
      else if (code === OPEN_OBJECT) depth++;
      else if (code === CLOSE_OBJECT && --depth === 0) {
        rows.push(parseRow(this.unfinished + text.slice(start, at + 1), this.rowLine));
        this.unfinished = '';
      }
    }
    [this.depth, this.isInString, this.isEscaped] = [depth, isInString, at > text.length];
    if (depth) this.unfinished += text.slice(start);
    new Budget(this.limit).spend(this.unfinished.length, `the object on line ${this.rowLine}`);
    return rows;
  }

  /** Refuses a file that ends where it may not. */
  checkEnd(): void {
    if (this.place === 'start') throw invalid('the file is empty: it has no array and no objects.');
    if (this.depth) throw invalid(`the file is truncated: the object on line ${this.rowLine} never closes.`);
    if (this.isArray && this.place !== 'end') throw invalid('the file is truncated: its array never closes.');
  }

  private refuse(text: string, at: number, line: number): never {
    const found = show(text.slice(at, at + 24).split('\n')[0]);
    const expected = Object.keys(NEXT[this.place]).map((mark) => show(mark));
    throw invalid(
      `line ${line} has ${found} where ${expected.join(' or ') || 'the end'} belongs. The file must be an array of ` +
        `objects, or have an object on each line.${this.place === 'start' ? ' For a CSV file, use readCsv.' : ''}`,
    );
  }
}
