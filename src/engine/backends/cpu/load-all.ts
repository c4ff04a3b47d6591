/** For the interpreted algorithms that need all their values at once. */
import { allocate, type TypedArray } from '../../basics/dtype.js';
import { type Program, resultDType } from '../../plan/program.js';
import { type Context, Evaluator } from './evaluator.js';

/** All the values of each of a program's results. */
export function loadAll(program: Program, context: Context): TypedArray[] {
  const source = new Evaluator(program, context);
  const arrays = program.results.map((_, result) => allocate(resultDType(program, result), source.size));
  source.runAll((start, count) => {
    for (const [i, array] of arrays.entries()) array.set(source.results[i].subarray(0, count), start);
  });
  return arrays;
}
