/** A compiled reduction. Its lanes lie along the steps, or across the outputs: whichever has the loads side by side in memory. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, countScattered, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { addInFloats } from '../../engine/backends/cpu/wasm/float-sums.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import {
  overAxes,
  overLanes,
  overLanesOverlapping,
  slotsFor,
  smaller,
  unrolled,
} from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import type { Shape } from '../../engine/basics/shape.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import {
  FLOAT_SUM_STEPS,
  LONGEST_UNROLLED_REDUCTION,
  SHORTEST_VECTOR_ROW,
} from '../../engine/basics/tuning.js';
import type { Program } from '../../engine/plan/program.js';
import { loadsOf, resultDType } from '../../engine/plan/program.js';
import type { ReduceSpec } from './basic.js';
import { inMemoryOrder } from './memory-order.js';
import { isShortReduction } from './unrolled.js';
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
  /** Whether it is a sum that may take a few terms at a time in single precision. */
  readonly inFloats: boolean;
}

/** Folds the values of `scopes`, which are at `steps`, into `totals` by turns. */
function addAll(
  { code, inFloats }: Loops,
  totals: readonly RunningTotal[],
  scopes: readonly Scope[],
  steps: readonly Operand[],
): void {
  if (inFloats) totals[0].add(addInFloats(code, scopes, ({ results }) => results[0]));
  else for (const [i, { results }] of scopes.entries()) totals[i % totals.length].add(results[0], steps[i]);
}

/** Loops over the axes of the steps, and has `alongLast` do the last. `reduce` allows a position only along a single axis. */
const overSteps = ({ code, load }: Loops, scope: Scope, alongLast: (scope: Scope) => void): void =>
  overAxes(code, load, axesOf(load, 1).slice(0, -1), [scope], ([inside]) => alongLast(inside));

/** Calls `body` on the steps: four at a time if they are many, and then one by one. Each step is in every lane. */
function eachStep(loops: Loops, scope: Scope, body: (scopes: Scope[], steps: Operand[]) => void): void {
  const { code, inner, shape } = loops;
  const length = code.argument(shape[inner]);
  overSteps(loops, scope, (outer) => {
    const visit = (steps: Local[]): void =>
      body(
        steps.map((i) => outer.at(inner, i)),
        steps.map((i) => i32x4.splat(i)),
      );
    const reached =
      shape[inner] > LONGEST_UNROLLED_REDUCTION ? unrolled(code, [0, length], [4, 1], visit) : 0;
    code.count(reached, length, (i) => visit([i]));
  });
}

/** One output at a time, with the lanes along its steps. Two totals take turns, so that no addition waits for the one before. */
function alongSteps(loops: Loops, scopes: Scope[]): void {
  const { code, fold, load, lane, inner, shape } = loops;
  const length = code.argument(shape[inner]);
  const lanes = code.words4(0, 1, 2, 3);
  overAxes(code, load, [lane], scopes, ([source, sink]) => {
    const [total, second, rest] = upTo(3).map(() => new RunningTotal(code, fold));
    overSteps(loops, source, (outer) => {
      const reached = unrolled(code, [0, length], [4, 4], (steps) =>
        addAll(
          loops,
          [total, second],
          steps.map((i) => outer.at(inner, i, true)),
          steps.map((i) => i32x4.add(i32x4.splat(i), lanes)),
        ),
      );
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

/** The sums of four vectors, one in each lane. */
function sumsOfLanes(code: Assembler, [a, b, c, d]: readonly Local[]): Local {
  const halved = (x: Operand, y: Operand): Local =>
    code.vector(f32x4.add(v128.shuffle(x, y, [0, 2, 4, 6]), v128.shuffle(x, y, [1, 3, 5, 7])));
  return halved(halved(a, b), halved(c, d));
}

/** Four sums at a time, each with the lanes along its steps, as in a matrix times a vector. They share the cost of joining lanes. */
function fourSumsAlongSteps(loops: Loops, [source, sink]: Scope[]): void {
  const { code, fold, lane, inner, shape } = loops;
  const rest = shape[inner] % 4;
  const [whole, last, lastRow] = [shape[inner] - rest, shape[inner] - 4, shape[lane] - 4].map((count) =>
    code.argument(count),
  );
  const isNew = code.words4(...upTo(4).map((i) => (i < 4 - rest ? 0 : -1)));
  code.count(
    0,
    code.argument(shape[lane]),
    (next) => {
      const row = smaller(code, next, lastRow);
      const rows = upTo(4).map((i) => source.at(lane, i32.add(row, i)));
      const valuesAt = (step: Local): Local[] => rows.map((scope) => scope.at(inner, step, true).results[0]);
      const total = new RunningTotal(code, fold);
      // The last four steps overlap those before.
      const sums = valuesAt(last).map((values) => code.vector(v128.and(values, isNew)));
      code.count(
        0,
        whole,
        (first) => {
          code.count(
            first,
            smaller(code, i32.add(first, FLOAT_SUM_STEPS), whole),
            (step) => {
              for (const [i, values] of valuesAt(step).entries())
                code.set(sums[i], f32x4.add(sums[i], values));
            },
            4,
          );
          total.add(sumsOfLanes(code, sums));
          for (const sum of sums) code.set(sum, code.constant(0));
        },
        FLOAT_SUM_STEPS,
      );
      sink.at(lane, row, true).store(total.finish());
    },
    4,
  );
}

/** Four outputs at a time, with their totals in variables. What is the same at every step is loaded once. */
function acrossOutputs(loops: Loops, scopes: Scope[]): void {
  const { code, fold, lane, shape } = loops;
  overLanesOverlapping(code, lane, shape[lane], scopes, ([source, sink]) => {
    const total = new RunningTotal(code, fold);
    eachStep(loops, source, (inside, steps) => addAll(loops, [total], inside, steps));
    sink.store(total.finish());
  });
}

/** Four short sums at a time, with the bits that they have where they are fused into another kernel. */
function termByTerm({ code, lane, inner, shape }: Loops, scopes: Scope[]): void {
  overLanesOverlapping(code, lane, shape[lane], scopes, ([source, sink]) =>
    sink.store(addInFloats(code, upTo(shape[inner]), (step) => source.at(inner, step).results[0])),
  );
}

/** A whole row of outputs at each step, so that memory is read in order. Their totals are in scratch space. */
function rowByRow(loops: Loops, [source, sink]: Scope[]): void {
  const { code, fold, lane, shape } = loops;
  const bytes = 4 * fold.start.length;
  const totals = code.scratch(bytes * slotsFor(shape[lane]));
  const overRow = (scopes: Scope[], body: (scopes: Scope[], cell: Local) => void): void =>
    overLanesOverlapping(code, lane, shape[lane], scopes, (inside, slot) =>
      body(inside, code.integer(i32.add(totals, i32.mul(slot, bytes)))),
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
  eachStep(loops, source, (outer, steps) =>
    overRow(outer, (inside, cell) => {
      const total = totalAt(cell);
      addAll(loops, [total], inside, steps);
      save(cell, total.parts);
    }),
  );
  overRow([sink], ([scope], cell) => scope.store(totalAt(cell).finish()));
}

function scheduleFor({ load, lane, inner, shape, inFloats }: Loops): (loops: Loops, scopes: Scope[]) => void {
  const length = sizeOf(load.groups[1]);
  // A load that is the same at every step is done only once.
  const scatteredAcross = loadsOf(load).filter(
    ({ strides }) => strides[inner] && strides[lane] !== 0 && strides[lane] !== 1,
  ).length;
  const hasFourRows = shape[lane] >= 4 && shape[inner] >= 4 && shape[inner] === length;
  if (inFloats && hasFourRows && countScattered(load, inner) < scatteredAcross) return fourSumsAlongSteps;
  if (inFloats && shape[inner] === length && isShortReduction(sizeOf(load.groups[0]), length))
    return termByTerm;
  const isLong = shape[inner] >= SHORTEST_VECTOR_ROW;
  if (isLong && (shape[lane] < 4 || countScattered(load, inner) <= scatteredAcross)) return alongSteps;
  return scatteredAcross === 0 && length > LONGEST_UNROLLED_REDUCTION ? rowByRow : acrossOutputs;
}

/** See the file's header. */
export function compileReduce(given: ReduceSpec, code: Assembler): boolean {
  const [spec] = inMemoryOrder(given);
  const fold = vectorFold(code, spec.reducer, resultDType(spec.load), sizeOf(spec.load.groups[1]));
  const [load, store] = mergeAxes(0, mergeAxes(1, spec.load)[0], spec.store);
  const outer = axesOf(load, 0);
  const shape = load.groups.flat();
  const { inFloats } = spec;
  const loops = { code, fold, load, lane: outer.pop() as number, inner: shape.length - 1, shape, inFloats };
  overAxes(code, load, outer, [Scope.of(code, load), Scope.of(code, store)], (scopes) =>
    scheduleFor(loops)(loops, scopes),
  );
  return true;
}
