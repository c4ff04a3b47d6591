import { type Context, Evaluator } from '../../engine/backends/cpu/evaluator.js';
import { implementationOf } from '../../engine/graph/scalar-ops.js';
import { resultDType } from '../../engine/plan/program.js';
import { joinOps } from '../folds.js';
import type { ScatterSpec } from './index.js';

/** Writes the updates into the output one by one, in order. */
export function runScatter({ mode, load }: ScatterSpec, context: Context): void {
  const [output] = context.outputs;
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
