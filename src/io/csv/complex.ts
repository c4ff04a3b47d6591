/** Complex numbers in cells, as Python prints them: `(1+2j)`, `-3j` or `4`. An `i` may stand for the `j`. */
import { invalid } from '../../engine/basics/errors.js';
import { type Locate, type NumberColumn, typesOption } from '../table/column.js';
import type { Cells } from './cells.js';
import { isMissingMark } from './numbers.js';

const SIZE = String.raw`(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf|nan)`;
const PATTERNS = [
  new RegExp(`^(?<real>[+-]?${SIZE})(?:(?<imaginary>[+-]${SIZE})[ij])?$`, 'i'),
  new RegExp(`^(?<imaginary>[+-]?${SIZE})[ij]$`, 'i'),
];

const numberOf = (part = '0'): number => Number(part.replace(/inf/i, 'Infinity'));

/** The column of the complex numbers in `cells`. A missing one has a real part of NaN. */
export function readComplex(name: string, cells: Cells, locate: Locate): NumberColumn {
  const [values, imaginary] = [new Float32Array(cells.length), new Float32Array(cells.length)];
  const failedAt = cells.find((cell, row) => {
    const bare = isMissingMark(cell)
      ? 'nan'
      : cell
          .replace(/^\s*\((.*)\)\s*$/, '$1')
          .replace(/ ?([+-]) ?/g, '$1')
          .trim();
    const parts = (PATTERNS[0].exec(bare) ?? PATTERNS[1].exec(bare))?.groups;
    values[row] = numberOf(parts?.real);
    imaginary[row] = numberOf(parts?.imaginary);
    return !parts;
  });
  if (failedAt < 0) return { type: 'complex64', values, imaginary };
  throw invalid(
    `${locate(failedAt)} is not a complex number such as 1+2j. Pass ${typesOption(name, 'text')}.`,
  );
}
