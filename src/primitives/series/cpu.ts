/** The interpreter takes whole series, in double precision. */

import { type Context, Evaluator } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import { sizeOf } from '../../engine/basics/shape.js';
import type { Program, Store } from '../../engine/plan/program.js';
import type { SeriesSpec } from './index.js';

/** All the values of a program of float32 or float64. */
export function loadDoubles(program: Program, context: Context): Float64Array {
  const [low, high] = loadAll(program, context);
  if (!high) return new Float64Array(low);
  const words = new Uint32Array(2 * low.length);
  for (let i = 0; i < low.length; i++) [words[2 * i], words[2 * i + 1]] = [low[i], high[i]];
  return new Float64Array(words.buffer);
}

/** Writes all the values of a `plainStore`. */
export function storeDoubles(store: Store, values: Float64Array, context: Context): void {
  const sink = new Evaluator(store, context);
  const { results } = sink;
  const parts = results.length > 1 ? new Uint32Array(values.buffer) : values;
  sink.eachBlock((start, count) => {
    for (const [part, register] of results.entries())
      for (let i = 0; i < count; i++) register[i] = parts[(start + i) * results.length + part];
    sink.run(start, count);
  });
}

/** Calls `compute` for each series, with the array for its results. */
export function eachSeries(
  { load, store }: SeriesSpec,
  context: Context,
  compute: (x: Float64Array, y: Float64Array) => void,
): void {
  const length = sizeOf(load.groups[1]);
  const values = loadDoubles(load, context);
  const results = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += length)
    compute(values.subarray(start, start + length), results.subarray(start, start + length));
  storeDoubles(store, results, context);
}
