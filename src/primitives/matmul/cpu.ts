import { type Context, storeAll } from '../../engine/backends/cpu/evaluator.js';
import { loadAll } from '../../engine/backends/cpu/load-all.js';
import { allocate, isFloat, type TypedArray } from '../../engine/basics/dtype.js';
import { sizeOf } from '../../engine/basics/shape.js';
import { resultDType } from '../../engine/plan/program.js';
import type { MatMulSpec } from './index.js';

/** Adds to `sums` the rows of `right` from `start`, each times its factor. */
type AddRows = (sums: Float64Array, factors: TypedArray, right: TypedArray, start: number) => void;

const addFloatRows: AddRows = (sums, factors, right, start) => {
  const n = sums.length;
  let step = 0;
  let at = start;
  // Four rows at a time, so that each sum is loaded and stored a quarter as often.
  for (; step + 4 <= factors.length; step += 4, at += 3 * n) {
    const a = factors[step];
    const b = factors[step + 1];
    const c = factors[step + 2];
    const d = factors[step + 3];
    for (let j = 0; j < n; j++, at++)
      sums[j] += a * right[at] + b * right[at + n] + (c * right[at + 2 * n] + d * right[at + 3 * n]);
  }
  for (; step < factors.length; step++) for (let j = 0; j < n; j++) sums[j] += factors[step] * right[at++];
};

const addIntegerRows: AddRows = (sums, factors, right, start) => {
  for (let step = 0, at = start; step < factors.length; step++) {
    for (let j = 0; j < sums.length; j++) sums[j] = (sums[j] + Math.imul(factors[step], right[at++])) | 0;
  }
};

/** Multiplies row by row, with sums in double precision. */
export function runMatMul(kernel: MatMulSpec, context: Context): void {
  const [batches, rows, steps] = kernel.left.groups.map(sizeOf);
  const columns = sizeOf(kernel.right.groups[2]);
  const [[left], [right]] = [loadAll(kernel.left, context), loadAll(kernel.right, context)];
  const dtype = resultDType(kernel.left);
  const addRows = isFloat(dtype) ? addFloatRows : addIntegerRows;
  const products = allocate(dtype, batches * rows * columns);
  const sums = new Float64Array(columns);
  for (let row = 0; row < batches * rows; row++) {
    addRows(
      sums.fill(0),
      left.subarray(row * steps, (row + 1) * steps),
      right,
      Math.floor(row / rows) * steps * columns,
    );
    products.set(sums, row * columns);
  }
  storeAll(kernel.store, products, context);
}
