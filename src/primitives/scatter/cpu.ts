import type { Context } from '../../engine/backends/cpu/evaluator.js';
import { Evaluator } from '../../engine/backends/cpu/evaluator.js';
import type { TypedArray } from '../../engine/basics/dtype.js';
import { isFloat } from '../../engine/basics/dtype.js';
import { MOST_PLACES_PER_UPDATE } from '../../engine/basics/tuning.js';
import { implementationOf } from '../../engine/graph/scalar-ops.js';
import { resultDType } from '../../engine/plan/program.js';
import { joinOps } from '../folds.js';
import type { ScatterSpec } from './index.js';

/** Adds floats in double precision: in a copy of the output, or where that would dwarf the updates, in a map. */
function addFloats(source: Evaluator, output: TypedArray): void {
  const [positions, updates] = source.results;
  if (output.length <= MOST_PLACES_PER_UPDATE * source.size) {
    const sums = new Float64Array(output);
    source.runAll((_, count) => {
      for (let i = 0; i < count; i++) if (positions[i] >= 0) sums[positions[i] | 0] += updates[i];
    });
    output.set(sums);
    return;
  }
  const sums = new Map<number, number>();
  source.runAll((_, count) => {
    for (let i = 0; i < count; i++) {
      const at = positions[i] | 0;
      if (at >= 0) sums.set(at, (sums.get(at) ?? output[at]) + updates[i]);
    }
  });
  for (const [at, sum] of sums) output[at] = sum;
}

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
  } else if (mode === 'add' && isFloat(dtype)) {
    addFloats(source, output);
  } else {
    const [join] = implementationOf(joinOps[mode], dtype);
    source.runAll((_, count) => {
      for (let i = 0; i < count; i++) {
        if (positions[i] >= 0) output[positions[i] | 0] = join(output[positions[i] | 0], updates[i], 0);
      }
    });
  }
}
