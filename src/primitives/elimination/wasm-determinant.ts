/** The determinant from the pivots of a compiled elimination. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f64x2, i32, i32x4, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import type { Scalars } from './wasm-scalars.js';

/** The power of two in whose multiples a product's exponent is kept apart. */
const LEAP = 256;

/** The product of `sign` and the pivots, its sign, and the logarithm of its size. Nothing overflows on the way. */
export function determinantOf(
  code: Assembler,
  floats: Scalars,
  sign: Local,
  eachPivot: (use: (pivot: Operand) => void) => void,
): Operand[] {
  const { abs, add, convertLowS, extractLane, lt, mul } = f64x2;
  const [zero, small, large, endless] = [0, 2 ** -LEAP, 2 ** LEAP, Infinity].map((value) =>
    code.doubles(value),
  );
  const [product, leaps] = [code.vector(floats.toDoubles(sign)), code.integer(0)];
  const leapWhile = (condition: Operand, x: Local, by: 1 | -1): void =>
    code.repeatWhile(condition, () => {
      code.set(x, mul(x, by > 0 ? small : large));
      code.set(leaps, i32.add(leaps, by));
    });
  const bringIntoRange = (x: Local): Local => {
    const isBetween = (low: Local, high: Local): Operand =>
      v128.anyTrue(v128.and(lt(low, abs(x)), lt(abs(x), high)));
    leapWhile(isBetween(large, endless), x, 1);
    leapWhile(isBetween(zero, small), x, -1);
    return x;
  };
  eachPivot((pivot) => {
    code.set(product, mul(product, bringIntoRange(code.vector(floats.toDoubles(pivot)))));
    bringIntoRange(product);
  });
  // No determinant is -0.
  code.set(product, add(product, zero));
  const size = extractLane(0, abs(product));
  const logarithm = f64x2.splat(code.callOp('log', 'float64', 'float64', [size, size, size, size]));
  const logAbs = code.vector(
    add(logarithm, mul(convertLowS(i32x4.splat(leaps)), code.doubles(LEAP * Math.LN2))),
  );
  const unit = v128.or(code.doubles(1), v128.and(product, code.doubles(-0)));
  const signOf = code.vector(v128.bitselect(unit, product, lt(zero, abs(product))));
  leapWhile(i32.ltS(0, leaps), product, -1);
  leapWhile(i32.ltS(leaps, 0), product, 1);
  return [product, signOf, logAbs].map((value) => floats.fromDoubles(value));
}
