/** A compiled reduction. Its lanes lie along the steps, or across the outputs: whichever has the loads side by side in memory. */
import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, countScattered, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanes, overLanesOverlapping, slotsFor } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import type { Shape } from '../../engine/basics/shape.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { LONGEST_UNROLLED_REDUCTION, SHORTEST_VECTOR_ROW } from '../../engine/basics/tuning.js';
import type { Program } from '../../engine/plan/program.js';
import { loadsOf, resultDType } from '../../engine/plan/program.js';
import type { ReduceSpec } from './basic.js';
import { inMemoryOrder } from './memory-order.js';
import type { VectorFold } from './vector-folds.js';
import { RunningTotal, vectorFold } from './vector-folds.js';

/** A reduction whose axes are as few as can be. `lane` and `inner` are the last axes of its outputs and of its steps. */
interface Loops {
  readonly code: Assembler;
  readonly fold: VectorFold;
  readonly load: Program;
  readonly lane: number;
  readonly inner: number;
  /** The lengths of the axes. */
  readonly shape: Shape;
}

/** Loops over the axes of the steps, and has `alongLast` do the last. A position is only ever asked for along a single axis. */
const overSteps = ({ code, load }: Loops, scope: Scope, alongLast: (scope: Scope) => void): void =>
  overAxes(code, load, axesOf(load, 1).slice(0, -1), [scope], ([inside]) => alongLast(inside));

/** Calls `body` at each step, with the step in every lane. */
function eachStep(loops: Loops, scope: Scope, body: (scope: Scope, step: Operand) => void): void {
  const { code, inner, shape } = loops;
  overSteps(loops, scope, (outer) =>
    code.count(0, code.argument(shape[inner]), (i) => body(outer.at(inner, i), i32x4.splat(i))),
  );
}

/** One output at a time, with the lanes along its steps. Two totals take turns, so that no addition waits for the one before. */
function alongSteps(loops: Loops, scopes: Scope[]): void {
  const { code, fold, load, lane, inner, shape } = loops;
  const length = code.argument(shape[inner]);
  const lanes = code.words4(0, 1, 2, 3);
  overAxes(code, load, [lane], scopes, ([source, sink]) => {
    const [total, second, rest] = upTo(3).map(() => new RunningTotal(code, fold));
    overSteps(loops, source, (outer) => {
      const add = (to: RunningTotal, i: Local): void =>
        to.add(outer.at(inner, i, true).results[0], i32x4.add(i32x4.splat(i), lanes));
      const addEight = (i: Local): void => {
        add(total, i);
        add(second, code.integer(i32.add(i, 4)));
      };
      const reached = code.count(0, code.argument(shape[inner] - 7), addEight, 8);
      overLanes(code, inner, [reached, length], [outer], ([scope], i, hasLanes) =>
        hasLanes
          ? total.add(scope.results[0], i32x4.add(i32x4.splat(i), lanes))
          : rest.add(scope.results[0], i32x4.splat(i)),
      );
    });
    total.join(second);
    total.joinLanes();
    total.join(rest);
    sink.store(total.finish());
  });
}

/** Four outputs at a time, with their totals in variables. What is the same at every step is loaded once. */
function acrossOutputs(loops: Loops, scopes: Scope[]): void {
  const { code, fold, lane, shape } = loops;
  overLanesOverlapping(code, lane, shape[lane], scopes, ([source, sink]) => {
    const total = new RunningTotal(code, fold);
    eachStep(loops, source, (scope, step) => total.add(scope.results[0], step));
    sink.store(total.finish());
  });
}

/** A whole row of outputs at each step, so that memory is read in order. Their totals are in scratch space. */
function rowByRow(loops: Loops, [source, sink]: Scope[]): void {
  const { code, fold, lane, shape } = loops;
  const bytes = 4 * fold.start.length;
  const totals = code.scratch(bytes * slotsFor(shape[lane]));
  const overRow = (scopes: Scope[], body: (scope: Scope, cell: Local) => void): void =>
    overLanesOverlapping(code, lane, shape[lane], scopes, ([scope], slot) =>
      body(scope, code.integer(i32.add(totals, i32.mul(slot, bytes)))),
    );
  const totalAt = (cell: Local): RunningTotal =>
    new RunningTotal(
      code,
      fold,
      fold.start.map((_, i) => v128.load(cell, 16 * i)),
    );
  const save = (cell: Local, parts: readonly Operand[]): void =>
    code.emit(parts.map((part, i) => v128.store(cell, 16 * i, part)));
  overRow([], (_, cell) => save(cell, fold.start));
  eachStep(loops, source, (outer, step) =>
    overRow([outer], (scope, cell) => {
      const total = totalAt(cell);
      total.add(scope.results[0], step);
      save(cell, total.parts);
    }),
  );
  overRow([sink], (scope, cell) => scope.store(totalAt(cell).finish()));
}

function scheduleFor({ load, lane, inner, shape }: Loops): (loops: Loops, scopes: Scope[]) => void {
  const length = sizeOf(load.groups[1]);
  // A load that is the same at every step is done only once.
  const scatteredAcross = loadsOf(load).filter(
    ({ strides }) => strides[inner] && strides[lane] !== 0 && strides[lane] !== 1,
  ).length;
  const isLong = shape[inner] >= SHORTEST_VECTOR_ROW;
  if (isLong && (shape[lane] < 4 || countScattered(load, inner) <= scatteredAcross)) return alongSteps;
  return scatteredAcross === 0 && length > LONGEST_UNROLLED_REDUCTION ? rowByRow : acrossOutputs;
}

/** See the file's header. */
export function compileReduce(given: ReduceSpec, code: Assembler): boolean {
  const [spec] = inMemoryOrder(given);
  const fold = vectorFold(code, spec.reducer, resultDType(spec.load), sizeOf(spec.load.groups[1]));
  if (!fold) return false;
  const [load, store] = mergeAxes(0, mergeAxes(1, spec.load)[0], spec.store);
  const outer = axesOf(load, 0);
  const shape = load.groups.flat();
  const loops = { code, fold, load, lane: outer.pop() as number, inner: shape.length - 1, shape };
  overAxes(code, load, outer, [Scope.of(code, load), Scope.of(code, store)], (scopes) =>
    scheduleFor(loops)(loops, scopes),
  );
  return true;
}
