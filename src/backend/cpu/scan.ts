import { sizeOf } from '../../core/shape.js';
import type { Scanner } from '../../graph/primitive.js';
import { logAddExp } from '../../graph/scalar-math.js';
import { resultDType, type ScanKernel } from '../../plan/kernel.js';
import { type Context, Evaluator, eachStretch, loadAll } from './evaluator.js';
import { narrow } from './loops.js';

type Advance = (state: number, a: number, b: number) => number;

// A product rounds at each step, so that it overflows and underflows where a float32 loop does.
const floatSteps: Record<Scanner, Advance> = {
  sum: (y, x) => y + x,
  prod: (y, x) => Math.fround(y * x),
  min: (y, x) => Math.min(y, x),
  max: (y, x) => Math.max(y, x),
  logSumExp: logAddExp,
  affine: (y, a, b) => Math.fround(a * y + b),
};

const wrappingSteps: Partial<Record<Scanner, Advance>> = {
  sum: (y, x) => (y + x) | 0,
  prod: Math.imul,
};

/** Runs the plain loop along each row. */
export function runScan({ rule, initial, load, store }: ScanKernel, context: Context): void {
  const dtype = resultDType(initial);
  const advance = (dtype !== 'float32' && wrappingSteps[rule.scanner]) || floatSteps[rule.scanner];
  const [, length] = load.groups.map(sizeOf);
  const states = new Float64Array(loadAll(initial, context)[0]);
  const source = new Evaluator(load, context);
  const sink = new Evaluator(store, context);
  const [a, b = a] = source.results;
  source.runAll((start, count) => {
    eachStretch(start, count, length, (row, _, from, to) => {
      let state = states[row];
      for (let i = from; i < to; i++) {
        const next = advance(state, a[i], b[i]);
        sink.incoming[i] = rule.exclusive ? state : next;
        state = next;
      }
      states[row] = state;
    });
    narrow(sink.incoming, dtype, count);
    sink.run(start, count);
  });
}
