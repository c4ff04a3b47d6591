import { type Context, Evaluator, eachStretch } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { SearchSpec } from './index.js';

/** A binary search for each needle. */
export function runSearch({ right, sorted, load, store }: SearchSpec, context: Context): void {
  const [keys] = loadAll(sorted, context);
  const length = sizeOf(sorted.groups[1]);
  const source = new Evaluator(load, context);
  const sink = new Evaluator(store, context);
  const [needles] = source.results;
  source.runAll((start, count) => {
    eachStretch(start, count, sizeOf(load.groups[1]), (row, _, from, to) => {
      for (let i = from; i < to; i++) {
        const limit = right ? needles[i] + 1 : needles[i];
        let low = row * length;
        for (let high = low + length; low < high; ) {
          const middle = (low + high) >>> 1;
          if (keys[middle] < limit) low = middle + 1;
          else high = middle;
        }
        sink.incoming[i] = low - row * length;
      }
    });
    sink.run(start, count);
  });
}
