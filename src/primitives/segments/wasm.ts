import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes, withFewestAxes } from '../../engine/backends/cpu/wasm/axes.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { i32, i32x4 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overLanesOverlapping } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { resultDType } from '../../engine/plan/program.js';
import { reducerFor } from '../folds.js';
import { RunningTotal, vectorFold } from '../reduce/vector-folds.js';
import type { SegmentsSpec } from './index.js';

/** For each row, four columns at a time go through its entries. */
export function compileSegments(spec: SegmentsSpec, code: Assembler): boolean {
  const fold = vectorFold(code, reducerFor(spec.combiner), resultDType(spec.load));
  const splits = withFewestAxes(spec.splits);
  const [load, store] = mergeAxes(1, mergeAxes(0, spec.load)[0], mergeAxes(0, spec.store)[0]);
  const columnAxes = axesOf(load, 1);
  const lane = columnAxes.pop() as number;
  const entries = code.argument(load.groups[0][0]);
  const [bounds, source, sink] = [splits, load, store].map((program) => Scope.of(code, program));
  const splitAt = (row: Operand): Local => {
    const split = code.integer(i32x4.extractLane(0, bounds.at(0, row).results[0]));
    // Splits that a failed check has spoilt must not lead outside the entries.
    return code.integer(i32.select(split, entries, i32.ltU(split, entries)));
  };
  code.count(0, code.argument(store.groups[0][0]), (row) => {
    const [start, end] = [row, i32.add(row, 1)].map(splitAt);
    overAxes(code, load, columnAxes, [source, sink.at(0, row)], (outer) =>
      overLanesOverlapping(code, lane, load.groups.flat()[lane], outer, ([columns, target]) => {
        const total = new RunningTotal(code, fold);
        code.count(start, end, (entry) => total.add(columns.at(0, entry).results[0]));
        target.store(total.finish());
      }),
    );
  });
  return true;
}
