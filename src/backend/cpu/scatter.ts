import { joinOps } from '../../graph/primitive.js';
import { implementationOf } from '../../graph/scalar-ops.js';
import { resultDType, type ScatterKernel } from '../../plan/kernel.js';
import { type Context, Evaluator } from './evaluator.js';

/** Writes the updates into the output one by one, in order. */
export function runScatter({ mode, load }: ScatterKernel, context: Context): void {
  const { output } = context;
  const dtype = resultDType(load, 1);
  const source = new Evaluator(load, context);
  const [positions, updates] = source.results;
  if (mode === 'set' || mode === 'setDistinct') {
    source.runAll((_, count) => {
      for (let i = 0; i < count; i++) if (positions[i] >= 0) output[positions[i] | 0] = updates[i];
    });
  } else if (mode === 'add') {
    source.runAll((_, count) => {
      for (let i = 0; i < count; i++) if (positions[i] >= 0) output[positions[i] | 0] += updates[i];
    });
  } else {
    const [join] = implementationOf(joinOps[mode], dtype);
    source.runAll((_, count) => {
      for (let i = 0; i < count; i++) {
        if (positions[i] >= 0) output[positions[i] | 0] = join(output[positions[i] | 0], updates[i], 0);
      }
    });
  }
}
