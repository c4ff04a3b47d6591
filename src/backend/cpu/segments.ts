import { sizeOf } from '../../core/shape.js';
import { neutralValue } from '../../graph/build.js';
import { joinOps } from '../../graph/primitive.js';
import { implementationOf } from '../../graph/scalar-ops.js';
import { resultDType, type SegmentsKernel } from '../../plan/kernel.js';
import { type Context, Evaluator, loadAll, storeAll } from './evaluator.js';
import { narrow } from './loops.js';

/** Folds each segment's entries in order; floats in double precision. */
export function runSegments({ combiner, splits, load, store }: SegmentsKernel, context: Context): void {
  const dtype = resultDType(load);
  const [rows, columns] = store.groups.map(sizeOf);
  const [ends] = loadAll(splits, context);
  const [join] = implementationOf(joinOps[combiner], dtype);
  const isFloat = dtype === 'float32';
  const isFloatSum = isFloat && combiner === 'add';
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
        totals[at] = isFloat || combiner !== 'add' ? joined : joined | 0;
      }
    }
  });
  narrow(totals, dtype, totals.length);
  storeAll(store, totals, context);
}
