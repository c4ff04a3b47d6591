/** Four lanes in double precision, as two vectors. Sums are kept so, as in the interpreter. */

import type { DType } from '../../../basics/dtype.js';
import { byKind } from '../../../basics/dtype.js';
import type { Assembler, Local } from './assembler.js';
import type { Operand } from './instructions.js';
import { f32x4, f64x2, i32x4, v128 } from './instructions.js';

/** The low and the high two lanes of `values` as doubles. */
export function toDoubles(code: Assembler, values: Local, dtype: DType): Local[] {
  const { promoteLow, convertLowS, convertLowU } = f64x2;
  const convert = byKind(dtype, {
    float: promoteLow,
    signed: convertLowS,
    unsigned: convertLowU,
    bool: convertLowS,
  });
  return [values, v128.shuffle(values, values, [2, 3, 2, 3])].map((half) => code.vector(convert(half)));
}

/** Two vectors of doubles as four lanes of `dtype`. An integer is truncated. */
export function fromDoubles(halves: readonly Operand[], dtype: DType): Operand {
  const { truncSatF64S, truncSatF64U } = i32x4;
  const convert = byKind(dtype, {
    float: f32x4.demote,
    signed: truncSatF64S,
    unsigned: truncSatF64U,
    bool: truncSatF64S,
  });
  return v128.shuffle(convert(halves[0]), convert(halves[1]), [0, 1, 4, 5]);
}

/** The lanes of `low` and `high` by turns, as two vectors: the words of four elements of eight bytes. */
export const interleaved = (low: Local, high: Local): Operand[] =>
  [0, 2].map((lane) => v128.shuffle(low, high, [lane, lane + 4, lane + 1, lane + 5]));

/** Adding this rounds a small double to a whole number, which is then in its low bits. */
export const ROUNDER = 1.5 * 2 ** 52;

/** `positions`, which are not negative, over `divisor`, rounded down. A reciprocal is exact enough, halfway between two positions. */
export function quotientBy(code: Assembler, positions: Local, divisor: number): Operand {
  const [factor, shift] = [1 / divisor, 0.5 / divisor - 0.5].map((value) => code.doubles(value));
  const [low, high] = toDoubles(code, positions, 'int32').map((half) =>
    f64x2.add(code.multiplyAdd(half, factor, shift, f64x2), code.doubleConstant(ROUNDER)),
  );
  return v128.shuffle(low, high, [0, 2, 4, 6]);
}
