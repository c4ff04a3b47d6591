/** Tells a row of names from a row of data, by the rows below it. */
import { invalid, show } from '../../engine/basics/errors.js';
import { parseDate } from './dates.js';
import type { Row } from './grid.js';
import { isAmount, isMissingMark, isNumber } from './numbers.js';

/** A row is compared with so many of those below it. */
const COMPARED_ROWS = 30;
const REMEDY =
  'Pass header: false if this line is data, header: true if it has the names, or skipLines if the header is elsewhere.';

/** Whether a cell is neither missing nor a number. */
export const isWord = (cell: string | undefined): boolean =>
  !!cell && !isMissingMark(cell) && !isAmount(cell);

const isDate = (cell: string): boolean =>
  [true, false].some((dayFirst) => parseDate(cell, dayFirst) !== undefined);
const isFlag = (cell: string): boolean => /^(true|false)$/i.test(cell);

/** The cells of a column that are not missing. */
const valuesAt = (rows: readonly Row[], position: number): string[] =>
  rows.map(({ cells }) => cells[position] ?? '').filter((cell) => !isMissingMark(cell));

/** The positions of the columns that hold only numbers, or with `others` also only dates or only booleans. */
export function typedColumns(rows: readonly Row[], others = true): number[] {
  const [some, tests] = [rows.slice(0, COMPARED_ROWS), others ? [isNumber, isDate, isFlag] : [isNumber]];
  return (rows[0]?.cells ?? []).flatMap((_, position) => {
    const values = valuesAt(some, position);
    return values.length && tests.some((test) => values.every(test)) ? position : [];
  });
}

/** Whether names that are numbers count up evenly, as years and pandas' default names do. */
function isSeries(numbers: readonly number[]): boolean {
  const steps = numbers.slice(1).map((value, i) => value - numbers[i]);
  if (steps.length === 0 || steps.some((step) => !(step > 0))) return false;
  return numbers.every(isYear) || steps.every((step) => step === (steps.length > 1 ? steps[0] : 1));
}

const isYear = (value: number): boolean => Number.isInteger(value) && value >= 1800 && value <= 2100;

/** Whether a cell could be one more of `values`, which are of one type. */
function resembles(cell: string, values: readonly string[]): boolean {
  if (!isNumber(values[0])) return true;
  const lengths = values.map((value) => value.replace(/^[+-]|\..*/g, '').length);
  const length = cell.replace(/^[+-]/, '').length;
  if (isYear(Number(cell))) return length >= Math.min(...lengths) && length <= Math.max(...lengths);
  return length >= Math.min(...lengths) - 1 && length <= Math.max(...lengths) + 1;
}

/** The position of a cell of `top` that suggests it is data, and whether the rows `below` make that likely. */
function suspicion({ cells }: Row, below: readonly Row[]): [position: number, isLikely: boolean] | undefined {
  const typed = typedColumns(below).filter((position) => !isMissingMark(cells[position] ?? ''));
  if (typed.length === 0) {
    // A header may come again where files were joined.
    const others = below.filter((row) => row.cells.some((cell, position) => cell !== cells[position]));
    const recurring = cells.flatMap((cell, i) =>
      cell && others.some((row) => row.cells[i] === cell) ? i : [],
    );
    return recurring.length > cells.length / 2 ? [recurring[0], true] : undefined;
  }
  const columns = typed.map((position) => valuesAt(below.slice(0, COMPARED_ROWS), position));
  const fits = (cell: string, [value]: readonly string[]): boolean =>
    [isNumber, isDate, isFlag].some((test) => test(cell) && test(value));
  if (!typed.every((position, i) => fits(cells[position], columns[i]))) return undefined;
  const numbers = typed.map((position) => Number(cells[position]));
  const isAlike = typed.every((position, i) => resembles(cells[position], columns[i]));
  if (!isAlike && (isSeries(numbers) || numbers.every(isYear))) return undefined;
  return [typed[0], isAlike && !isSeries(numbers)];
}

/** Refuses a first row that looks like data. If it only may be, returns a note. */
export function checkIsHeader(top: Row, below: readonly Row[]): string | undefined {
  const { cells, line } = top;
  // pandas numbers columns that have no names, and puts none above its index.
  if (cells.length > 1 && cells.every((cell, i) => cell === (i ? String(i - 1) : ''))) return undefined;
  const filled = cells.filter(Boolean);
  const number = filled.every(isNumber)
    ? filled[0]
    : filled.find((cell) => isNumber(cell) && /[.,]/.test(cell));
  const place = (position: number): string =>
    `line ${line}, column ${position + 1}: ${show(cells[position])}`;
  if (number !== undefined)
    throw invalid(`${place(cells.indexOf(number))} is a number where a column's name belongs. ${REMEDY}`);
  const [position, isLikely] = suspicion(top, below) ?? [];
  if (position === undefined) return undefined;
  if (isLikely)
    throw invalid(`${place(position)} is like the cells below it, where a column's name belongs. ${REMEDY}`);
  return `${place(position)} was read as a column's name. ${REMEDY}`;
}

/** Refuses a row of words between the header and columns of numbers: it has units, or the real names. */
export function checkNoSecondHeader(header: Row, [first, ...others]: readonly Row[]): void {
  if (others.length < 2) return;
  const numeric = first.cells
    .map((_, i) => i)
    .filter(
      (i) =>
        others.some(({ cells }) => isNumber(cells[i] ?? '')) && !others.some(({ cells }) => isWord(cells[i])),
    );
  const worded = numeric.filter((i) => isWord(first.cells[i]));
  if (numeric.length < 2 || worded.length === 0 || numeric.some((i) => isNumber(first.cells[i] ?? '')))
    return;
  throw invalid(
    `line ${first.line}, column ${worded[0] + 1}: ${show(first.cells[worded[0]])} is above numbers, like a unit or a name. ` +
      `Pass skipLines: [${first.line}] to drop this line, skipLines: ${first.line - 1} to make it the header, or ` +
      `skipLines: ${header.line - 1} to keep it as data.`,
  );
}
