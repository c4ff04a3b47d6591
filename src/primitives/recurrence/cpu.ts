import type { Context } from '../../engine/backends/cpu/evaluator.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import type { Program } from '../../engine/plan/program.js';
import { groupLayout, withLayouts } from '../../engine/plan/program.js';
import { loadDoubles, storeDoubles } from '../series/cpu.js';
import type { RecurrenceSpec } from './index.js';

/** The first step of the first row of a program of matrices. */
function firstMatrix(program: Program): Program {
  const groups = [[], [], ...program.groups.slice(2)];
  return withLayouts({ ...program, groups }, (layout) => ({
    shape: groups.flat(),
    strides: upTo(2).flatMap((i) => groupLayout(program, layout, 2 + i).strides),
    offset: layout.offset,
  }));
}

/** The plain loop, in double precision. */
export function runRecurrence(
  { varies, initial, matrix, vector, store }: RecurrenceSpec,
  context: Context,
): void {
  const [rows, length, size] = vector.groups.map(sizeOf);
  const [starts, a, y] = [initial, varies ? matrix : firstMatrix(matrix), vector].map((program) =>
    loadDoubles(program, context),
  );
  for (let item = 0; item < rows * length; item++) {
    const [source, from] = item % length ? [y, (item - 1) * size] : [starts, (item / length) * size];
    for (let i = 0, entry = varies ? item * size * size : 0; i < size; i++)
      for (let j = 0; j < size; j++) y[item * size + i] += a[entry++] * source[from + j];
  }
  storeDoubles(store, y, context);
}
