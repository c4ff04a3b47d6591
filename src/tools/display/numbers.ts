/** Spells the numbers of one tensor as NumPy does: all equally wide, with their decimal points in line. */

import type { DType } from '../../engine/basics/dtype.js';
import { allocate, dtypes, isComplex, isFloat } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import { bitsOfHalf, decode, halfOfBits } from '../../engine/basics/words.js';

/** `toFixed` or `toExponential`, but a tie goes to the even digit. */
function rounded(value: number, digits: number, method: 'toFixed' | 'toExponential'): string {
  const [exact, exponent] = value[method](100).split('e');
  const kept = exact.slice(0, exact.indexOf('.') + 1 + digits);
  const isTie = /^50*$/.test(exact.slice(kept.length));
  if (!isTie || /[13579]\.?$/.test(kept)) return value[method](digits);
  return exponent ? `${kept}e${exponent}` : kept;
}

/** How a number is rounded to a float dtype, and from what size on NumPy 2 gives it an exponent. */
const floatFormats: Partial<Record<DType, readonly [round: (x: number) => number, cutoff: number]>> = {
  float16: [(x) => halfOfBits(bitsOfHalf(x)), 1e3],
  float32: [Math.fround, 1e6],
  float64: [(x) => x, 1e8],
};

/** The fewest digits that tell this float from every other of its dtype, and at most `precision` after the point. */
function shortest(
  value: number,
  precision: number,
  scientific: boolean,
  round: (x: number) => number,
): string {
  const method = scientific ? 'toExponential' : 'toFixed';
  for (let digits = 0; ; digits++) {
    const text = rounded(value, digits, method);
    if (digits >= precision || round(Number(text)) === value) return text;
  }
}

/** `plus` is what stands before a number that is not negative. */
function spellFloats(values: readonly number[], dtype: DType, precision: number, plus = ''): string[] {
  const [round, cutoff] = floatFormats[dtype] as [(x: number) => number, number];
  let smallest = Infinity;
  let largest = 0;
  for (const value of values) {
    if (value === 0 || !Number.isFinite(value)) continue;
    smallest = Math.min(smallest, Math.abs(value));
    largest = Math.max(largest, Math.abs(value));
  }
  const scientific = largest >= cutoff || smallest < round(1e-4) || round(largest / smallest) > 1000;
  const split = (value: number, text: string) => {
    const [, whole, fraction, exponent = ''] = /^(\d+)\.?(\d*?)0*(?:e(.*))?$/.exec(text) as string[];
    return { whole: (value < 0 || Object.is(value, -0) ? '-' : plus) + whole, fraction, exponent };
  };
  const parts = values.map((value) =>
    Number.isFinite(value)
      ? split(value, shortest(Math.abs(value), precision, scientific, round))
      : undefined,
  );
  const widest = (part: 'whole' | 'fraction' | 'exponent'): number =>
    parts.reduce((width, each) => Math.max(width, each?.[part].length ?? 0), 0);
  const [left, right] = [widest('whole'), widest('fraction')];
  const exponentDigits = Math.max(widest('exponent') - 1, 2);
  return aligned(
    values.map((value, i) => {
      const part = parts[i];
      if (!part) return Number.isNaN(value) ? `${plus}nan` : value < 0 ? '-inf' : `${plus}inf`;
      if (!scientific) return `${part.whole.padStart(left)}.${part.fraction.padEnd(right)}`;
      // Every number gets as many true digits as the longest needs.
      const { whole, fraction, exponent } = split(value, rounded(Math.abs(value), right, 'toExponential'));
      return `${whole.padStart(left)}.${fraction.padEnd(right, '0')}e${exponent[0]}${exponent.slice(1).padStart(exponentDigits, '0')}`;
    }),
  );
}

function aligned(words: readonly string[]): string[] {
  const width = words.reduce((most, word) => Math.max(most, word.length), 0);
  return words.map((word) => word.padStart(width));
}

/** The values that `words` hold. A complex number is two of them. */
export const valuesIn = (words: ArrayLike<number>, dtype: DType): (number | bigint)[] => {
  const array = allocate(dtype, words.length / dtypes[dtype].lanes);
  array.set(words);
  return [...decode(array, dtype)];
};

/** A real number for each value, to colour it by. */
export function sizesIn(words: ArrayLike<number>, dtype: DType): number[] {
  const values = valuesIn(words, dtype).map(Number);
  return isComplex(dtype)
    ? upTo(values.length / 2).map((i) => Math.hypot(values[2 * i], values[2 * i + 1]))
    : values;
}

/** The text of each value in `words`. */
export function spellNumbers(words: ArrayLike<number>, dtype: DType, precision: number): string[] {
  const values = valuesIn(words, dtype) as number[];
  if (dtype === 'bool') return values.map((value) => (value ? ' true' : 'false'));
  if (!isComplex(dtype))
    return isFloat(dtype) ? spellFloats(values, dtype, precision) : aligned(values.map(String));
  const [re, im] = ['', '+'].map((plus, part) =>
    spellFloats(
      values.filter((_, i) => i % 2 === part),
      'float32',
      precision,
      plus,
    ),
  );
  return re.map((word, i) => word + im[i].replace(/ *$/, 'j$&'));
}
