import type { Context } from '../../engine/backends/cpu/evaluator.js';
import type { TypedArray } from '../../engine/basics/dtype.js';
import { upTo } from '../../engine/basics/shape.js';
import type { EliminationSpec, Matrices } from './spec.js';
import { sizesOf, stagesOf } from './spec.js';

/** Takes `factor` times `source` off `row`, in the columns from `start` to before `end`. */
function subtract(
  row: Float64Array,
  factor: number,
  source: Float64Array,
  start: number,
  end = row.length,
): void {
  for (let j = start; j < end; j++) row[j] -= factor * source[j];
}

/** LU in place. The rows change places, and `origins` with them. Returns the sign of that permutation. */
function factorWithPivots(rows: Float64Array[], origins: number[], steps: number): number {
  let sign = 1;
  for (let k = 0; k < steps; k++) {
    let best = k;
    for (let i = k + 1; i < rows.length; i++)
      if (Math.abs(rows[i][k]) > Math.abs(rows[best][k]) || Number.isNaN(rows[i][k])) best = i;
    [rows[k], rows[best], origins[k], origins[best]] = [rows[best], rows[k], origins[best], origins[k]];
    if (best !== k) sign = -sign;
    for (let i = k + 1; i < rows.length; i++) {
      if (rows[k][k] !== 0) rows[i][k] /= rows[k][k];
      subtract(rows[i], rows[i][k], rows[k], k + 1);
    }
  }
  return sign;
}

/** Cholesky in place, with each column mirrored into its row. A pivot that is not positive leaves a zero. */
function factorSymmetric(rows: Float64Array[]): void {
  for (const [k, top] of rows.entries()) {
    top[k] = Math.sqrt(Math.max(top[k], 0));
    for (let i = k + 1; i < rows.length; i++) {
      top[i] = rows[i][k] /= top[k];
      subtract(rows[i], top[i], top, k + 1, i + 1);
    }
  }
}

function substitute(rows: Float64Array[], backward: boolean): void {
  const side = rows.length;
  for (const i of backward ? upTo(side).reverse() : upTo(side)) {
    const row = rows[i];
    for (let k = backward ? i + 1 : 0; k < (backward ? side : i); k++) subtract(row, row[k], rows[k], side);
    for (let j = side; j < row.length; j++) row[j] /= row[i];
  }
}

/** The determinant, its sign and the logarithm of its size. The power of two is kept apart, so that nothing overflows on the way. */
function determinantOf(pivots: readonly number[], sign: number): number[] {
  let [product, exponent] = [sign, 0];
  const split = (x: number): number => {
    const power = x && Number.isFinite(x) ? Math.min(Math.floor(Math.log2(Math.abs(x))), 1023) : 0;
    exponent += power;
    return x / 2 ** power;
  };
  for (const pivot of pivots) product = split(product * split(pivot)) + 0;
  const whole = product && Number.isFinite(product) ? product * 2 ** exponent : product;
  return [whole, Math.sign(product), Math.log(Math.abs(product)) + exponent * Math.LN2];
}

/** Eliminates one matrix at a time, in doubles. */
export function runElimination(spec: EliminationSpec, context: Context): void {
  const { task, a, b } = spec;
  const { pivots, symmetric, solves, backward, checks } = stagesOf(task);
  const { count, rows: height, columns, sides, steps } = sizesOf(spec);
  const floatsOf = (words: TypedArray): TypedArray | Float64Array =>
    spec.isDouble ? new Float64Array(words.buffer, words.byteOffset, words.length / 2) : words;
  const [inputs, outputs] = [context.inputs.map(floatsOf), context.outputs.map(floatsOf)];
  const rows: Float64Array[] = upTo(height).map(() => new Float64Array(columns + sides));
  for (let matrix = 0; matrix < count; matrix++) {
    const read = ({ input, offset, strides }: Matrices, i: number, j: number): number =>
      inputs[input][offset + matrix * strides[0] + i * strides[1] + j * strides[2]];
    const write = (
      output: number,
      down: number,
      across: number,
      entry: (i: number, j: number) => number,
    ): void => {
      for (let i = 0, at = matrix * down * across; i < down; i++)
        for (let j = 0; j < across; j++) outputs[output][at++] = entry(i, j);
    };
    for (const [i, row] of rows.entries()) {
      for (let j = 0; j < columns; j++) row[j] = read(a, i, j);
      for (let j = 0; j < sides; j++) row[columns + j] = b ? read(b, i, j) : +(i === j);
    }
    const origins = upTo(height);
    const sign = pivots ? factorWithPivots(rows, origins, steps) : 1;
    if (symmetric) factorSymmetric(rows);
    const diagonal = upTo(steps).map((k) => rows[k][k]);
    if (checks && diagonal.includes(0)) {
      context.badIndices.set(0, [count - matrix]);
      return;
    }
    if (solves) {
      substitute(rows, backward);
      write(0, height, sides, (i, j) => rows[i][columns + j]);
    } else if (symmetric) {
      write(0, height, height, (i, j) => (j > i ? 0 : rows[i][j]));
    } else if (task === 'lu') {
      write(0, height, height, (i, j) => +(origins[j] === i));
      write(1, height, steps, (i, j) => (j < i ? rows[i][j] : +(i === j)));
      write(2, steps, columns, (i, j) => (j < i ? 0 : rows[i][j]));
    } else {
      for (const [i, value] of determinantOf(diagonal, sign).entries()) outputs[i][matrix] = value;
    }
  }
}
