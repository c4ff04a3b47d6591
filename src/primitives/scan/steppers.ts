/** What each scanner is in WebAssembly. Float states are in double precision, as in the interpreter. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { DoubleMath } from '../../engine/backends/cpu/wasm/double-math.js';
import { fromDoubles, toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64x2, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { applyToLanes } from '../../engine/backends/cpu/wasm/vector-ops.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { joinOps, neutralValue } from '../folds.js';
import type { Scanner } from './index.js';

const { add, sub, mul, lt, abs } = f64x2;

/** The variables that a scan keeps for the lanes of one vector: two doubles, or four of any other kind. */
export type State = readonly Local[];

/** How states step. */
export interface Stepper {
  /** Four lanes as the vectors that the states work on. */
  widen(values: Local): Local[];
  /** The values of a state's variables at the start, if there are more than `initial`. */
  start?(initial: Local): Operand[];
  advance(state: State, a: Local, b: Local): void;
  /** The results of the states, as four lanes. */
  narrow(states: readonly State[]): Operand;
  /** For a fold whose grouping changes no bit: its op, and the vector that changes nothing. */
  readonly exactFold?: { join(a: Local, b: Local): Local; readonly neutral: Local };
}

function exactFold(code: Assembler, scanner: keyof typeof joinOps, dtype: DType): Stepper {
  const join = (a: Local, b: Local): Local => applyToLanes(code, joinOps[scanner], dtype, [a, b]);
  return {
    widen: (values) => [values],
    advance: ([y], a) => code.set(y, join(y, a)),
    narrow: ([[y]]) => y,
    exactFold: { join, neutral: code.constant(neutralValue(scanner, dtype), dtype) },
  };
}

const inDoubles = (
  code: Assembler,
  advance: Stepper['advance'],
  resultOf = ([y]: State): Operand => y,
): Stepper => ({
  widen: (values) => toDoubles(code, values, 'float32'),
  advance,
  narrow(states) {
    const [low, high = low] = states.map((state) => code.vector(resultOf(state)));
    return fromDoubles([low, high], 'float32');
  },
});

/** The state is the largest value so far, and the sum of the others' exponentials beside it. So no step waits for the logarithm before. */
function logSumExp(code: Assembler): Stepper {
  const math = new DoubleMath(code);
  const advance: Stepper['advance'] = ([largest, others], a) => {
    // Equal infinities are no distance apart.
    const share = math.exp(f64x2.neg(abs(v128.and(sub(a, largest), f64x2.ne(a, largest)))));
    code.set(others, add(mul(others, code.select(share, math.of(1), lt(largest, a))), share));
    code.set(largest, f64x2.max(largest, a));
  };
  return {
    ...inDoubles(code, advance, ([largest, others]) => add(largest, math.log1p(others))),
    start: (initial) => [initial, math.of(0)],
  };
}

/** A state keeps all its digits, but overflows and underflows where a float32 loop does. */
function keepInRange(code: Assembler, y: Local): void {
  const size = code.vector(abs(y));
  const inRange = code.vector(v128.and(lt(size, code.doubles(3e38)), lt(code.doubles(2e-38), size)));
  code.when(i32.eqz(i32x4.allTrue(inRange)), () =>
    code.set(y, v128.bitselect(y, f64x2.promoteLow(f32x4.demote(y)), inRange)),
  );
}

/** The stepper of a scan over values of `dtype`. */
export function stepperFor(code: Assembler, scanner: Scanner, dtype: DType): Stepper {
  if (scanner === 'logSumExp') return logSumExp(code);
  if (!isFloat(dtype) || scanner === 'min' || scanner === 'max')
    return exactFold(code, scanner as keyof typeof joinOps, dtype);
  if (scanner === 'sum') return inDoubles(code, ([y], a) => code.set(y, add(y, a)));
  return inDoubles(code, ([y], a, b) => {
    if (scanner === 'prod') code.set(y, mul(y, a));
    else if (scanner === 'affine') code.set(y, add(mul(a, y), b));
    else code.set(y, add(mul(sub(code.doubles(1), a), y), mul(a, b)));
    keepInRange(code, y);
  });
}
