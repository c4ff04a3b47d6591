import { sizeOf } from '../../../basics/shape.js';
import type { Tuning } from '../../../basics/tuning.js';
import { SHORT_ROW } from '../../../basics/tuning.js';
import type { Program } from '../../../plan/program.js';
import { groupLayout, isLarge } from '../../../plan/program.js';
import { clamp } from './sizes.js';

/** How a reduction or scan shares its rows among threads. */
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
export function layOutRows(load: Program, along = true, hasManyRows = false): RowLayout {
  const [rows, length] = load.groups.map(sizeOf);
  const split = !(hasManyRows || isLarge(load)) || length >= SHORT_ROW;
  const quadsAlong = split && runsAlong(load, along);
  return { rows, length, along: quadsAlong, slots: quadsAlong ? rows : Math.ceil(rows / 4), split };
}

/** The length of the runs that give `slots` rows of `steps` steps enough threads. */
export function runLengthFor(
  { busyThreads, shortestRun, longestRun }: Tuning,
  slots: number,
  steps: number,
): number {
  const even = Math.ceil(steps / Math.ceil(busyThreads / slots));
  return clamp(even, shortestRun, longestRun);
}

/**
 * Whether a program should take its quads along its last group of axes and not the one before, because that is where
 * its loads find neighbouring elements.
 */
export function runsAlong(program: Program, otherwise: boolean): boolean {
  const last = program.groups.length - 1;
  const [rows, steps] = program.groups.slice(-2).map(sizeOf);
  if (rows === 1 || steps === 1) return rows === 1;
  let votes = 0;
  for (const instruction of program.instructions) {
    if (instruction.kind !== 'load') continue;
    const [across, along] = [last - 1, last].map((group) =>
      Math.abs(groupLayout(program, instruction.address, group).strides.at(-1) ?? 0),
    );
    if (across && along) votes += Math.sign(across - along);
  }
  return votes === 0 ? otherwise : votes > 0;
}
