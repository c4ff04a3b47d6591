import type { Context } from '../../engine/backends/cpu/evaluator.js';
import { Evaluator } from '../../engine/backends/cpu/evaluator.js';
import type { WriteSpec } from './kernel.js';

/** Writes the expression a block at a time. */
export function runWrite({ store }: WriteSpec, context: Context): void {
  new Evaluator(store, context).runAll();
}
