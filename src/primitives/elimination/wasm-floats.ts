/** Scalar arithmetic for a compiled elimination, on vectors that have one value in every lane. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import type { Code, Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { f32x4, f64x2, i32, i32x4, i64, i64x2, v128 } from '../../engine/backends/cpu/wasm/instructions.js';

type Arithmetic = Pick<
  typeof f32x4,
  'abs' | 'neg' | 'sqrt' | 'sub' | 'mul' | 'div' | 'max' | 'eq' | 'ne' | 'lt'
>;

/** The instructions for floats of one width. */
export interface Floats extends Arithmetic {
  readonly bytes: number;
  /** For each word of a vector, the byte at which its lane starts. */
  readonly offsets: Local;
  of(value: number): Local;
  load(address: Operand): Operand;
  store(address: Operand, value: Operand): Code;
  multiplyAdd(a: Operand, b: Operand, c: Operand): Operand;
  toDoubles(value: Operand): Operand;
  fromDoubles(value: Operand): Operand;
}

/** The instructions for doubles, or for float32. */
export function floatsOf(code: Assembler, isDouble: boolean): Floats {
  if (!isDouble)
    return {
      ...f32x4,
      bytes: 4,
      offsets: code.words4(0, 4, 8, 12),
      of: (value) => code.constant(value),
      load: v128.load32Splat,
      store: (address, value) => v128.store32Lane(0, address, value),
      multiplyAdd: (a, b, c) => code.multiplyAdd(a, b, c),
      toDoubles: f64x2.promoteLow,
      fromDoubles: f32x4.demote,
    };
  return {
    ...f64x2,
    bytes: 8,
    offsets: code.words4(0, 0, 8, 8),
    of: (value) => code.doubles(value),
    load: (address) => i64x2.splat(i64.load(address)),
    store: (address, value) => v128.store64Lane(0, address, value),
    multiplyAdd: (a, b, c) => f64x2.add(f64x2.mul(a, b), c),
    toDoubles: (value) => value,
    fromDoubles: (value) => value,
  };
}

/** The power of two in whose multiples a product's exponent is kept apart. */
const LEAP = 256;

/** The product of `sign` and the pivots, its sign, and the logarithm of its size. Nothing overflows on the way. */
export function determinantOf(
  code: Assembler,
  floats: Floats,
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
