const PAGE_CELLS = 4096;

/** The cells of one column. Most are joined into long strings, which take a fraction of the memory of short ones. */
export class Cells {
  length = 0;
  private readonly pages: string[] = [];
  private last: string[] = [];

  /** Adds a cell, which must hold no NUL. */
  push(cell: string): void {
    this.length++;
    if (this.last.push(cell) < PAGE_CELLS) return;
    this.pages.push(this.last.join('\0'));
    this.last = [];
  }

  /** The cell of one row. */
  at(row: number): string {
    return this.page(Math.floor(row / PAGE_CELLS))[row % PAGE_CELLS];
  }

  /** Visits the cells until `stops` is true of one. Returns its row, or -1. */
  find(stops: (cell: string, row: number) => boolean): number {
    for (let start = 0; start < this.length; start += PAGE_CELLS) {
      const page = this.page(start / PAGE_CELLS);
      for (let i = 0; i < page.length; i++) if (stops(page[i], start + i)) return start + i;
    }
    return -1;
  }

  private page(index: number): readonly string[] {
    return index < this.pages.length ? this.pages[index].split('\0') : this.last;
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
