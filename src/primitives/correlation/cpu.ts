import { type Context, storeAll } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import { allocate } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { resultDType } from '../../engine/plan/program.js';
import type { CorrelationSpec } from './index.js';

/** Adds up each result's terms, floats in doubles. */
export function runCorrelation({ start, signal, taps, store }: CorrelationSpec, context: Context): void {
  const [[x], [factors]] = [signal, taps].map((program) => loadAll(program, context));
  const [length, width, count] = [signal, taps, store].map(({ groups }) => sizeOf(groups[1]));
  const dtype = resultDType(signal);
  const sums = allocate(dtype, sizeOf(store.groups.flat()));
  for (let i = 0; i < sums.length; i++) {
    const row = Math.floor(i / count);
    const first = start + i - row * count;
    let sum = 0;
    for (let j = Math.max(-first, 0), end = Math.min(length - first, width); j < end; j++) {
      const [value, factor] = [x[row * length + first + j], factors[row * width + j]];
      sum += dtype === 'float32' ? value * factor : Math.imul(value, factor);
    }
    sums[i] = sum;
  }
  storeAll(store, sums, context);
}
