import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanes } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { upTo } from '../../engine/basics/shape.js';
import { resultDType } from '../../engine/plan/program.js';
import type { CorrelationSpec } from './index.js';
import { QUADS } from './tuning.js';

const wordAt = (array: Operand, i: Operand): Operand => i32.add(array, i32.mul(i, 4));

/** Copies each row and its taps out. Then a block of results stays in registers while the taps pass. */
export function compileCorrelation({ start, ...spec }: CorrelationSpec, code: Assembler): boolean {
  const programs = mergeAxes(0, ...[spec.signal, spec.taps, spec.store].map((each) => mergeAxes(1, each)[0]));
  const sizes = programs.map(({ groups }) => groups[1][0]);
  const [length, width, count] = sizes.map((size) => code.argument(size));
  const rowAxes = axesOf(programs[0], 0);
  const block = 4 * QUADS;
  // What lies in the margins of the row is loaded, and then masked.
  const margin = sizes[1] + block;
  const [row, taps, sums] = sizes.map((size) => code.scratch(4 * (size + 2 * margin)));
  const signal = code.integer(wordAt(row, code.argument(margin)));
  const isFloat = resultDType(spec.signal) === 'float32';

  const addUp = (i: Local, first: Local, isAtEdge: boolean): void => {
    const totals = upTo(QUADS).map(() => code.vector(code.constant(0)));
    code.count(0, width, (j) => {
      const tap = code.vector(v128.load32Splat(wordAt(taps, j)));
      const place = code.integer(i32.add(first, j));
      const from = code.integer(wordAt(signal, place));
      totals.forEach((total, quad) => {
        const places = (): Operand =>
          i32x4.add(i32x4.splat(place), code.words4(...upTo(4).map((lane) => 4 * quad + lane)));
        const mask = isAtEdge && code.vector(i32x4.ltU(places(), i32x4.splat(length)));
        const [a, b] = [v128.load(from, 16 * quad), tap].map((factor) =>
          mask ? v128.and(factor, mask) : factor,
        );
        code.set(total, isFloat ? code.multiplyAdd(a, b, total) : i32x4.add(i32x4.mul(a, b), total));
      });
    });
    code.emit(totals.map((total, quad) => v128.store(wordAt(sums, i), 16 * quad, total)));
  };

  const scopes = programs.map((program) => Scope.of(code, program));
  overAxes(code, programs[0], rowAxes, scopes, ([source, factors, sink]) => {
    const copy = (scope: Scope, end: Local, to: Local): void =>
      overLanes(code, rowAxes.length, [0, end], [scope], ([{ results }], i) =>
        code.emit(v128.store(wordAt(to, i), 0, results[0])),
      );
    copy(source, length, signal);
    copy(factors, width, taps);
    const inBlocks = (i: Local): void => {
      const first = code.integer(i32.add(i, code.argument(start)));
      code.when(
        i32.ltU(first, code.argument(Math.max(sizes[0] - margin, 0))),
        () => addUp(i, first, false),
        () => addUp(i, first, true),
      );
    };
    code.count(0, count, inBlocks, block);
    overLanes(code, rowAxes.length, [0, count], [sink], ([inner], i, hasLanes) =>
      inner.store(code.vector((hasLanes ? v128.load : v128.load32Splat)(wordAt(sums, i)))),
    );
  });
  return true;
}
