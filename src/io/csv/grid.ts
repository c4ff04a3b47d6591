/** Rows of cells as places in their text, so that a cell becomes a string only if it is wanted as one. */

/** A row whose cells are strings, trimmed and without their quotes. */
export interface Row {
  readonly cells: readonly string[];
  /** The line on which it starts. */
  readonly line: number;
  /** The line after its last. */
  readonly nextLine: number;
}

/** The character code of a grid that has no quotes. */
export const NO_QUOTE = -1;
const SPACE = 32;
const LAST_ASCII = 126;

/** A copy of the bounds of rows, in two bytes each if they fit. They are most of the memory that reading takes. */
export function compact(bounds: Uint32Array, width: number): Grid['bounds'] {
  for (let at = width; at < bounds.length; at += width + 1) if (bounds[at] > 0xffff) return bounds.slice();
  return new Uint16Array(bounds);
}

/** Equally long rows. */
export class Grid {
  constructor(
    readonly text: string,
    /** Where each row starts in the text. */
    readonly starts: Uint32Array,
    /** `width + 1` places in each row. A cell runs from its own to one before the next, with any spaces and quotes. */
    readonly bounds: Uint16Array | Uint32Array,
    /** The line on which each row starts. */
    readonly lines: Uint32Array,
    readonly width: number,
    /** The code of the character that may be around a cell. */
    readonly quote: number,
  ) {}

  /** The grid of the cells that `cellAt` gives for these lines. */
  static of(lines: Uint32Array, width: number, cellAt: (row: number, position: number) => string): Grid {
    const [starts, bounds] = [new Uint32Array(lines.length), new Uint32Array(lines.length * (width + 1))];
    const cells: string[] = [];
    for (let row = 0, at = 1, end = 0; row < lines.length; row++, at++) {
      starts[row] = end;
      for (let position = 0; position < width; position++) {
        const cell = cellAt(row, position);
        cells.push(cell);
        end += cell.length + 1;
        bounds[at++] = end - starts[row];
      }
    }
    return new Grid(cells.join('\n'), starts, compact(bounds, width), lines, width, NO_QUOTE);
  }

  get rowCount(): number {
    return this.lines.length;
  }

  /** A cell, trimmed and without its quotes. */
  cell(row: number, position: number): string {
    const { text, bounds, quote } = this;
    const at = row * (this.width + 1) + position;
    const start = this.starts[row] + bounds[at];
    const end = this.starts[row] + bounds[at + 1] - 1;
    if (end <= start) return '';
    let first = start;
    while (first < end && text.charCodeAt(first) === SPACE) first++;
    if (text.charCodeAt(first) !== quote) return text.slice(first, end).trim();
    let last = end - 1;
    while (text.charCodeAt(last) !== quote) last--;
    const [inner, mark] = [text.slice(first + 1, last), text[first]];
    return (inner.includes(mark) ? inner.replaceAll(mark + mark, mark) : inner).trim();
  }

  /** The first character of the first cell of a row that has one, as its code; or 0 if the row is empty. */
  initial(row: number): number {
    const { text, bounds, quote, width } = this;
    const start = this.starts[row];
    const at = text.charCodeAt(start) === quote ? start + 1 : start;
    const code = text.charCodeAt(at);
    if (
      at < start + bounds[row * (width + 1) + 1] - 1 &&
      code > SPACE &&
      code <= LAST_ASCII &&
      code !== quote
    )
      return code;
    return this.label(row).charCodeAt(0) || 0;
  }

  /** The first cell of a row that is not empty. */
  label(row: number): string {
    for (let position = 0; position < this.width; position++) {
      const cell = this.cell(row, position);
      if (cell) return cell;
    }
    return '';
  }

  /** Some of the rows, with no copy. */
  slice(start: number, end = this.rowCount): Grid {
    const { text, starts, bounds, lines, width, quote } = this;
    const part = bounds.subarray(start * (width + 1), end * (width + 1));
    return new Grid(text, starts.subarray(start, end), part, lines.subarray(start, end), width, quote);
  }

  /** A copy of some rows and columns, which does not keep the text of the others in memory. */
  pick(rows: readonly number[], positions: readonly number[]): Grid {
    const lines = Uint32Array.from(rows, (row) => this.lines[row]);
    return Grid.of(lines, positions.length, (row, i) => this.cell(rows[row], positions[i]));
  }
}
