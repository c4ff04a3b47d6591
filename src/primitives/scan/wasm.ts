/** A compiled scan: the plain loop, with float states in double precision as in the interpreter. */
import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { fromDoubles, toDoubles } from '../../engine/backends/cpu/wasm/doubles.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64x2, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanes, overLanesOverlapping, slotsFor } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { applyToLanes } from '../../engine/backends/cpu/wasm/vector-ops.js';
import type { DType } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Program } from '../../engine/plan/program.js';
import { resultDType } from '../../engine/plan/program.js';
import { joinOps } from '../folds.js';
import type { Scanner, ScanSpec } from './index.js';

/** How a state steps. A state is the two vectors of doubles of four lanes, or one vector of any other kind. */
interface Stepper {
  widen(values: Local): Local[];
  narrow(state: readonly Local[]): Operand;
  /** Changes one vector of a state, by the same vector of each operand. */
  advance(state: Local, a: Local, b: Local): void;
}

/** A state keeps all its digits, but overflows and underflows where a float32 loop does. */
function keepInRange(code: Assembler, state: Local): void {
  const size = code.vector(f64x2.abs(state));
  const inRange = code.vector(
    v128.and(f64x2.lt(size, code.doubles(3e38)), f64x2.lt(code.doubles(2e-38), size)),
  );
  code.when(i32.eqz(i32x4.allTrue(inRange)), () =>
    code.set(state, v128.bitselect(state, f64x2.promoteLow(f32x4.demote(state)), inRange)),
  );
}

function stepperFor(code: Assembler, scanner: Exclude<Scanner, 'logSumExp'>, dtype: DType): Stepper {
  if (!isFloat(dtype) || scanner === 'min' || scanner === 'max') {
    const op = joinOps[scanner as keyof typeof joinOps];
    return {
      widen: (values) => [values],
      narrow: ([state]) => state,
      advance: (state, a) => code.set(state, applyToLanes(code, op, dtype, [state, a])),
    };
  }
  const { add, sub, mul } = f64x2;
  return {
    widen: (values) => toDoubles(code, values, dtype),
    narrow: ([low, high = low]) => fromDoubles([low, high], dtype),
    advance(y, a, b) {
      if (scanner === 'sum') code.set(y, add(y, a));
      else if (scanner === 'prod') code.set(y, mul(y, a));
      else
        code.set(
          y,
          scanner === 'affine' ? add(mul(a, y), b) : add(mul(sub(code.doubles(1), a), y), mul(a, b)),
        );
      if (scanner !== 'sum') keepInRange(code, y);
    },
  };
}

/** A scan whose axes are as few as can be. `lane` is the last axis of its rows, and the steps come after it. */
interface Loops {
  readonly code: Assembler;
  readonly stepper: Stepper;
  readonly exclusive: boolean;
  readonly load: Program;
  readonly lane: number;
}

/** Steps the first vectors of `state`, as many as it has, and returns what is stored for that step. */
function step(
  { code, stepper, exclusive }: Loops,
  state: readonly Local[],
  operands: readonly Local[],
): Local {
  const before = exclusive ? code.vector(stepper.narrow(state)) : undefined;
  const [a, b = a] = operands.map(stepper.widen);
  for (const [i, part] of state.entries()) stepper.advance(part, a[i], b[i]);
  return before ?? code.vector(stepper.narrow(state));
}

/** One row at a time. Loads and stores take four steps at once. */
function alongRows(loops: Loops, scopes: Scope[]): void {
  const { code, stepper, load, lane } = loops;
  overAxes(code, load, [lane], scopes, ([initial, ...rest]) => {
    const state = [code.vector(stepper.widen(initial.results[0])[0])];
    overLanes(code, lane + 1, [0, code.argument(load.groups[1][0])], rest, ([source, sink], _, hasLanes) => {
      const inLane = (k: number): Local[] =>
        source.results.map((values) => code.vector(v128.shuffle(values, values, [k, k, k, k])));
      if (!hasLanes) return sink.store(step(loops, state, source.results));
      const [x, y, z, w] = upTo(4).map((k) => step(loops, state, inLane(k)));
      sink.store(
        code.vector(
          v128.shuffle(v128.shuffle(x, y, [0, 4, 1, 5]), v128.shuffle(z, w, [0, 4, 1, 5]), [0, 1, 4, 5]),
        ),
      );
    });
  });
}

/** All the rows that lie side by side at each step, so that memory is read in order. Their states are in scratch space. */
function acrossRows(loops: Loops, [initial, ...rest]: Scope[]): void {
  const { code, stepper, load, lane } = loops;
  const width = load.groups[0][lane];
  const states = code.scratch(8 * slotsFor(width));
  const overRow = (scopes: Scope[], body: (scopes: Scope[], cell: Local) => readonly Local[]): void =>
    overLanesOverlapping(code, lane, width, scopes, (inside, slot) => {
      const cell = code.integer(i32.add(states, i32.mul(slot, 8)));
      code.emit(body(inside, cell).map((part, i) => v128.store(cell, 16 * i, part)));
    });
  let parts = 0;
  overRow([initial], ([scope]) => {
    const state = stepper.widen(scope.results[0]);
    parts = state.length;
    return state;
  });
  overAxes(code, load, [lane + 1], rest, (outer) =>
    overRow(outer, ([source, sink], cell) => {
      const state = upTo(parts).map((i) => code.vector(v128.load(cell, 16 * i)));
      sink.store(step(loops, state, source.results));
      return state;
    }),
  );
}

/** See the file's header. */
export function compileScan(spec: ScanSpec, code: Assembler): boolean {
  const { scanner, exclusive } = spec.rule;
  if (scanner === 'logSumExp') return false;
  const [load, store, initial] = mergeAxes(0, ...mergeAxes(1, spec.load, spec.store), spec.initial);
  const outer = axesOf(load, 0);
  const loops = {
    code,
    stepper: stepperFor(code, scanner, resultDType(initial)),
    exclusive,
    load,
    lane: outer.pop() as number,
  };
  const schedule = store.target.strides[loops.lane] === 1 ? acrossRows : alongRows;
  overAxes(
    code,
    load,
    outer,
    [initial, load, store].map((program) => Scope.of(code, program)),
    (scopes) => schedule(loops, scopes),
  );
  return true;
}
