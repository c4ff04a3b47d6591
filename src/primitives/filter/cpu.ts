import type { Context } from '../../engine/backends/cpu/evaluator.js';
import { eachSeries } from '../series/cpu.js';
import type { FilterSpec } from './index.js';

/** The transposed direct form, one section after another. */
export function runFilter(spec: FilterSpec, context: Context): void {
  eachSeries(spec, context, (input, output) => {
    output.set(input);
    for (const [b0, b1, b2, a1, a2] of spec.sections) {
      for (let i = 0, next = 0, later = 0; i < output.length; i++) {
        const x = output[i];
        const y = b0 * x + next;
        next = b1 * x + later - a1 * y;
        later = b2 * x - a2 * y;
        output[i] = y;
      }
    }
  });
}
