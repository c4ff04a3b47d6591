/** A compiled scan: the plain loop. */
import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { i32, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanes, overLanesOverlapping, slotsFor } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Program } from '../../engine/plan/program.js';
import { resultDType } from '../../engine/plan/program.js';
import type { ScanSpec } from './index.js';
import type { State, Stepper } from './steppers.js';
import { stepperFor } from './steppers.js';

/** The most that the states of one row take. */
const STATE_BYTES = 16;

/** A scan whose axes are as few as can be. `lane` is the last axis of its rows, and the steps come after it. */
interface Loops {
  readonly code: Assembler;
  readonly stepper: Stepper;
  readonly exclusive: boolean;
  readonly load: Program;
  readonly lane: number;
}

const startOf = ({ code, stepper }: Loops, initial: Scope): State[] =>
  stepper
    .widen(initial.results[0])
    .map((values) => (stepper.start?.(values) ?? [values]).map((part) => code.vector(part)));

/** Steps the first of the states of four lanes, as many as there are, and returns what is stored for that step. */
function step(
  { code, stepper, exclusive }: Loops,
  states: readonly State[],
  operands: readonly Local[],
): Local {
  const before = exclusive ? code.vector(stepper.narrow(states)) : undefined;
  const [a, b = a] = operands.map(stepper.widen);
  for (const [i, state] of states.entries()) stepper.advance(state, a[i], b[i]);
  return before ?? code.vector(stepper.narrow(states));
}

/** Takes the four steps in the lanes of `operands`, and returns what is stored for them. */
function fourSteps(loops: Loops, state: State, operands: readonly Local[]): Local {
  const { code, stepper, exclusive } = loops;
  const picked = (a: Local, b: Local, lanes: number[]): Local => code.vector(v128.shuffle(a, b, lanes));
  const inLane = (values: Local, k: number): Local => picked(values, values, [k, k, k, k]);
  if (stepper.exactFold) {
    // The lanes are folded among themselves first, which need not wait for the state.
    const { join, neutral } = stepper.exactFold;
    const pairs = join(picked(neutral, operands[0], [0, 4, 5, 6]), operands[0]);
    const totals = join(state[0], join(picked(neutral, pairs, [0, 1, 4, 5]), pairs));
    const stored = exclusive ? picked(state[0], totals, [0, 4, 5, 6]) : totals;
    code.set(state[0], inLane(totals, 3));
    return stored;
  }
  const [x, y, z, w] = upTo(4).map((k) =>
    step(
      loops,
      [state],
      operands.map((values) => inLane(values, k)),
    ),
  );
  return picked(picked(x, y, [0, 4, 1, 5]), picked(z, w, [0, 4, 1, 5]), [0, 1, 4, 5]);
}

/** One row at a time. Loads and stores take four steps at once. */
function alongRows(loops: Loops, scopes: Scope[]): void {
  const { code, load, lane } = loops;
  overAxes(code, load, [lane], scopes, ([initial, ...rest]) => {
    const [state] = startOf(loops, initial);
    overLanes(
      code,
      lane + 1,
      [0, code.argument(load.groups[1][0])],
      rest,
      ([{ results }, sink], _, hasLanes) =>
        sink.store(hasLanes ? fourSteps(loops, state, results) : step(loops, [state], results)),
    );
  });
}

/** All the rows that lie side by side at each step, so that memory is read in order. Their states are in scratch space. */
function acrossRows(loops: Loops, [initial, ...rest]: Scope[]): void {
  const { code, load, lane } = loops;
  const width = load.groups[0][lane];
  const cells = code.scratch(STATE_BYTES * slotsFor(width));
  let states: State[] = [];
  const overRow = (scopes: Scope[], body: (scopes: Scope[], cell: Local) => void): void =>
    overLanesOverlapping(code, lane, width, scopes, (inside, slot) => {
      const cell = code.integer(i32.add(cells, i32.mul(slot, STATE_BYTES)));
      body(inside, cell);
      code.emit(states.flat().map((part, i) => v128.store(cell, 16 * i, part)));
    });
  overRow([initial], ([scope]) => {
    states = startOf(loops, scope);
  });
  overAxes(code, load, [lane + 1], rest, (outer) =>
    overRow(outer, ([source, sink], cell) => {
      for (const [i, part] of states.flat().entries()) code.set(part, v128.load(cell, 16 * i));
      sink.store(step(loops, states, source.results));
    }),
  );
}

/** See the file's header. */
export function compileScan(spec: ScanSpec, code: Assembler): boolean {
  const { scanner, exclusive } = spec.rule;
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
