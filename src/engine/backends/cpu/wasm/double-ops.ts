/** The scalar ops with a float64 operand or result, on four lanes in two vectors. */

import type { DType } from '../../../basics/dtype.js';
import type { ScalarOpName } from '../../../graph/scalar-ops.js';
import type { Assembler, Local } from './assembler.js';
import { fromDoubles, interleaved, toDoubles } from './doubles.js';
import type { Operand } from './instructions.js';
import { f64x2, i32x4, v128 } from './instructions.js';

type Halves = (...operands: Operand[]) => Operand;

const same: Halves = (a) => a;
const { add, sub, mul, div, neg, abs, sqrt, floor, ceil } = f64x2;

const arithmetic: Partial<Record<ScalarOpName, Halves>> = {
  ...{ add, sub, mul, div, neg, abs, sqrt, floor, ceil },
  round: f64x2.nearest,
  maximum: f64x2.max,
  minimum: f64x2.min,
  identity: same,
  stop: same,
  rounded: same,
};

const comparisons: Partial<Record<ScalarOpName, Halves>> = {
  equal: f64x2.eq,
  less: f64x2.lt,
  lessEqual: f64x2.le,
  isNaN: (a) => f64x2.ne(a, a),
};

/** A value of four doubles. */
export const joinHalves = (code: Assembler, [low, high]: readonly Operand[]): Local =>
  Object.assign(code.vector(low), { high: code.vector(high) });

/** Applies `op` to operands of `dtype`, if it has a float64 operand or result and a vector form. */
export function applyToDoubles(
  code: Assembler,
  op: ScalarOpName,
  dtype: DType,
  operands: readonly Local[],
): Local | undefined {
  const [a, b, c] = operands;
  if (op === 'doubleOfWords') return joinHalves(code, interleaved(a, b));
  if (op === 'float64') return joinHalves(code, toDoubles(code, a, dtype));
  if (dtype !== 'float64') return undefined;
  const onHalves = (instruction: Halves): Operand[] => [
    instruction(...operands),
    instruction(...operands.map(({ high }) => high as Local)),
  ];
  const words = ([low, high]: readonly Operand[], word: number): Operand =>
    v128.shuffle(low, high, [word, word + 2, word + 4, word + 6]);
  if (arithmetic[op]) return joinHalves(code, onHalves(arithmetic[op]));
  if (comparisons[op]) return code.vector(i32x4.shrU(words(onHalves(comparisons[op]), 0), 31));
  if (op === 'lowWord' || op === 'highWord') return code.vector(words(onHalves(same), +(op === 'highWord')));
  if (op === 'float32' || op === 'int32' || op === 'uint32')
    return code.vector(fromDoubles(onHalves(same), op));
  if (op !== 'where') return undefined;
  const mask = code.vector(i32x4.neg(a));
  const [low, high] = interleaved(mask, mask);
  return joinHalves(code, [
    v128.bitselect(b, c, low),
    v128.bitselect(b.high as Local, c.high as Local, high),
  ]);
}
