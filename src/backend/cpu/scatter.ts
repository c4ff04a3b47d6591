import { combinerOps } from '../../graph/primitive.js';
import { implementationOf } from '../../graph/scalar-ops.js';
import { resultDType, type ScatterKernel } from '../../plan/kernel.js';
import { type Context, Evaluator } from './evaluator.js';

/** Joins the updates into the output one by one, in order. */
export function runScatter({ combiner, load }: ScatterKernel, context: Context): void {
  const { output } = context;
  const [combine] = implementationOf(combinerOps[combiner], resultDType(load, 1));
  const source = new Evaluator(load, context);
  const [positions, updates] = source.results;
  source.runAll((_, count) => {
    for (let i = 0; i < count; i++) {
      if (positions[i] >= 0) output[positions[i]] = combine(output[positions[i]], updates[i], 0);
    }
  });
}
