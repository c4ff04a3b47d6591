import { type Context, Evaluator, storeAll } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import { narrow } from '../../engine/backends/cpu/loops.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { implementationOf } from '../../engine/graph/scalar-ops.js';
import { resultDType } from '../../engine/plan/program.js';
import { joinOps, neutralValue } from '../folds.js';
import type { SegmentsSpec } from './index.js';

/** Folds each segment's entries in order; floats in double precision. */
export function runSegments({ combiner, splits, load, store }: SegmentsSpec, context: Context): void {
  const dtype = resultDType(load);
  const [rows, columns] = store.groups.map(sizeOf);
  const [ends] = loadAll(splits, context);
  const [join] = implementationOf(joinOps[combiner], dtype);
  const floats = isFloat(dtype);
  const isFloatSum = floats && combiner === 'add';
  const totals = new Float64Array(rows * columns).fill(neutralValue(combiner, dtype));
  const source = new Evaluator(load, context);
  const [values] = source.results;
  let row = 0;
  source.runAll((start, count) => {
    let entry = Math.floor(start / columns);
    for (let i = 0, column = start - entry * columns; i < count; entry++, column = 0) {
      while (row < rows - 1 && ends[row + 1] <= entry) row++;
      const stop = Math.min(count, i + columns - column);
      let at = row * columns + column;
      if (isFloatSum) while (i < stop) totals[at++] += values[i++];
      for (; i < stop; i++, at++) {
        const joined = join(totals[at], values[i], 0);
        totals[at] = floats || combiner !== 'add' ? joined : joined | 0;
      }
    }
  });
  narrow(totals, dtype, totals.length);
  storeAll(store, totals, context);
}
