import type { Grid } from './grid.js';

const RECENT_CELLS = 1024;
const MAX_CATEGORY_LENGTH = 40;

/** From the length and four characters, which is enough to tell most categories apart. */
function hashOf(text: string, start: number, length: number): number {
  const last = start + length - 1;
  const ends = 31 * text.charCodeAt(start) + text.charCodeAt(last);
  const inner = 37 * text.charCodeAt(start + (length >> 1)) + text.charCodeAt(last - (length >> 2));
  return 7 * ends + 131 * inner + 17 * length;
}

function isAt(text: string, start: number, length: number, cell: string): boolean {
  if (cell.length !== length) return false;
  for (let i = 0; i < length; i++) if (text.charCodeAt(start + i) !== cell.charCodeAt(i)) return false;
  return true;
}

/** The cells of one column, in the grids that hold them. */
export class Cells {
  readonly length: number;

  /** A cell among `missing` counts as empty. */
  constructor(
    readonly grids: readonly Grid[],
    readonly position: number,
    readonly missing: ReadonlySet<string>,
  ) {
    this.length = grids.reduce((sum, { rowCount }) => sum + rowCount, 0);
  }

  /** The cell in a row of one of the grids. */
  in(grid: Grid, row: number): string {
    const cell = grid.cell(row, this.position);
    return this.missing.size && this.missing.has(cell) ? '' : cell;
  }

  /** The cell of one row. */
  at(row: number): string {
    return this.in(...this.locate(row));
  }

  /** The line on which a row starts. */
  lineOf(row: number): number {
    const [grid, within] = this.locate(row);
    return grid.lines[within];
  }

  /** Visits the cells until `stops` is true of one. Returns its row, or -1. */
  find(stops: (cell: string, row: number) => boolean): number {
    let top = 0;
    for (const grid of this.grids) {
      const { rowCount } = grid;
      for (let row = 0; row < rowCount; row++) if (stops(this.in(grid, row), top + row)) return top + row;
      top += rowCount;
    }
    return -1;
  }

  /** All the cells, with null for an empty one. A category that comes again is mostly the same string again. */
  texts(): (string | null)[] {
    const values = new Array<string | null>(this.length);
    const recent = new Array<string>(RECENT_CELLS).fill('');
    let filled = 0;
    for (const grid of this.grids) {
      const { text, starts, bounds, quote, width, rowCount } = grid;
      for (let row = 0, at = this.position; row < rowCount; row++, at += width + 1) {
        const start = starts[row] + bounds[at];
        const length = bounds[at + 1] - 1 - bounds[at];
        const slot =
          length > 0 && length <= MAX_CATEGORY_LENGTH ? hashOf(text, start, length) % RECENT_CELLS : -1;
        if (slot >= 0 && text.charCodeAt(start) !== quote && isAt(text, start, length, recent[slot])) {
          values[filled++] = recent[slot];
          continue;
        }
        const cell = this.in(grid, row);
        if (slot >= 0 && cell.length === length) recent[slot] = cell;
        values[filled++] = cell || null;
      }
    }
    return values;
  }

  private locate(row: number): [Grid, number] {
    let [i, within] = [0, row];
    while (within >= this.grids[i].rowCount) within -= this.grids[i++].rowCount;
    return [this.grids[i], within];
  }
}

/** A column's cells as numbers, by one way of reading them. */
export interface Reading {
  /** NaN where a cell is missing. Empty if one did not read. */
  readonly values: Float64Array;
  /** The row of the first cell that did not read, or -1. */
  readonly failedAt: number;
}

/** Reads each cell with `parse`, which gives NaN for a missing one and nothing for one that it cannot read. */
export function readCells(cells: Cells, parse: (cell: string, row: number) => number | undefined): Reading {
  const values = new Float64Array(cells.length);
  const failedAt = cells.find((cell, row) => {
    const value = parse(cell, row);
    values[row] = value ?? 0;
    return value === undefined;
  });
  return { values: failedAt < 0 ? values : new Float64Array(0), failedAt };
}

/** The first row at which two readings of the same cells disagree, or -1. */
export const firstDifference = (a: Reading, b: Reading): number =>
  a.values.findIndex((value, row) => !Object.is(value, b.values[row]));
