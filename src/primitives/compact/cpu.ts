import { type Context, Evaluator } from '../../engine/backends/cpu/evaluator.js';
import type { CompactSpec } from './index.js';

/** Writes the chosen values one after another. */
export function runCompact({ load }: CompactSpec, context: Context): void {
  const [output] = context.outputs;
  const source = new Evaluator(load, context);
  const [chosen, values] = source.results;
  let filled = 0;
  source.runAll((_, count) => {
    let place = filled;
    for (let i = 0; i < count && place < output.length; i++) {
      output[place] = values[i];
      place += chosen[i] | 0;
    }
    filled = place;
  });
}
