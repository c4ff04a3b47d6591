/** Spells the numbers of one tensor as NumPy does: all equally wide, with their decimal points in line. */

import type { DType } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';

/** `toFixed` or `toExponential`, but a tie goes to the even digit. */
function rounded(value: number, digits: number, method: 'toFixed' | 'toExponential'): string {
  const [exact, exponent] = value[method](100).split('e');
  const kept = exact.slice(0, exact.indexOf('.') + 1 + digits);
  const isTie = /^50*$/.test(exact.slice(kept.length));
  if (!isTie || /[13579]\.?$/.test(kept)) return value[method](digits);
  return exponent ? `${kept}e${exponent}` : kept;
}

/** The fewest digits that tell this float32 from every other, and at most `precision` after the point. */
function shortest(value: number, precision: number, scientific: boolean): string {
  const method = scientific ? 'toExponential' : 'toFixed';
  for (let digits = 0; ; digits++) {
    const text = rounded(value, digits, method);
    if (digits >= precision || Math.fround(Number(text)) === value) return text;
  }
}

function spellFloats(values: readonly number[], precision: number): string[] {
  let smallest = Infinity;
  let largest = 0;
  for (const value of values) {
    if (value === 0 || !Number.isFinite(value)) continue;
    smallest = Math.min(smallest, Math.abs(value));
    largest = Math.max(largest, Math.abs(value));
  }
  // NumPy 2's bounds for float32.
  const scientific = largest >= 1e6 || smallest < Math.fround(1e-4) || Math.fround(largest / smallest) > 1000;
  const split = (value: number, text: string) => {
    const [, whole, fraction, exponent = ''] = /^(\d+)\.?(\d*?)0*(?:e(.*))?$/.exec(text) as string[];
    return { whole: (value < 0 || Object.is(value, -0) ? '-' : '') + whole, fraction, exponent };
  };
  const parts = values.map((value) =>
    Number.isFinite(value) ? split(value, shortest(Math.abs(value), precision, scientific)) : undefined,
  );
  const widest = (part: 'whole' | 'fraction'): number =>
    parts.reduce((width, each) => Math.max(width, each?.[part].length ?? 0), 0);
  const [left, right] = [widest('whole'), widest('fraction')];
  return values.map((value, i) => {
    const part = parts[i];
    if (!part) return Number.isNaN(value) ? 'nan' : value < 0 ? '-inf' : 'inf';
    if (!scientific) return `${part.whole.padStart(left)}.${part.fraction.padEnd(right)}`;
    // Every number gets as many true digits as the longest needs.
    const { whole, fraction, exponent } = split(value, rounded(Math.abs(value), right, 'toExponential'));
    return `${whole.padStart(left)}.${fraction.padEnd(right, '0')}e${exponent[0]}${exponent.slice(1).padStart(2, '0')}`;
  });
}

/** The text of each value. */
export function spellNumbers(data: ArrayLike<number>, dtype: DType, precision: number): string[] {
  const values = Array.from(data);
  if (dtype === 'bool') return values.map((value) => (value ? ' true' : 'false'));
  const words = isFloat(dtype) ? spellFloats(values, precision) : values.map(String);
  const width = words.reduce((most, word) => Math.max(most, word.length), 0);
  return words.map((word) => word.padStart(width));
}
