import { sizeOf } from '../../../core/shape.js';
import type { Program } from '../../../plan/kernel.js';
import { isLarge } from '../codegen/expression.js';
import { runsAlong } from '../codegen/functions.js';

/** Rows shorter than this waste much of each quad, and are not worth splitting. */
const SHORT_ROW = 16;

/** How a reduction or scan spreads its rows over threads. */
export interface RowLayout {
  readonly rows: number;
  readonly length: number;
  /** Whether a quad lies along one row. Otherwise it lies across four. */
  readonly along: boolean;
  /** The rows, or quads of rows, that need a thread each. */
  readonly slots: number;
  /** Whether the shader needs the passes that split a row among threads. */
  readonly split: boolean;
}

/** Lays out a program whose groups are rows and steps. `along` is the choice when its loads do not care. */
export function layOutRows(load: Program, along = true): RowLayout {
  const [rows, length] = load.groups.map(sizeOf);
  const split = !isLarge(load) || length >= SHORT_ROW;
  const quadsAlong = split && runsAlong(load, along);
  return { rows, length, along: quadsAlong, slots: quadsAlong ? rows : Math.ceil(rows / 4), split };
}
