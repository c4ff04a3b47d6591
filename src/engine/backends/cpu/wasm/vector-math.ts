/** The commonest transcendental functions on four floats, each within two ulps. */

import type { Assembler, Local } from './assembler.js';
import type { Operand } from './instructions.js';
import { f32x4, i32x4, v128 } from './instructions.js';

const { add, sub, mul, div, lt, pmin } = f32x4;

const LN2_HIGH = 0.693359375;
const LN2_LOW = Math.LN2 - LN2_HIGH;
/** Adding this rounds a small float to a whole number, which is then in its low bits. */
const ROUNDER = 1.5 * 2 ** 23;

/** The polynomial with these coefficients, the lowest first. */
const polynomial = (code: Assembler, x: Local, coefficients: readonly number[]): Operand =>
  coefficients
    .map((each): Operand => code.constant(each))
    .reduceRight((total, each) => code.multiplyAdd(total, x, each));

/** `(exp(x) - 1 - x) / x²` for `x` up to 0.347 either way, fitted for a relative error in `exp(x) - 1` of 1.3e-8. */
const EXPM1_TAIL = [0.499999981, 0.166665431, 0.0416672023, 0.00836659574, 0.00138825073];

const expm1Series = (code: Assembler, x: Local): Operand =>
  code.multiplyAdd(mul(x, x), polynomial(code, x, EXPM1_TAIL), x);

/** `x` as `power × ln 2 + rest`. It gives the power in the low bits of a word, and `exp(rest) - 1`. */
function reduceExponent(code: Assembler, x: Local): [power: Local, grown: Local] {
  const shifted = code.vector(code.multiplyAdd(x, code.constant(Math.LOG2E), code.constant(ROUNDER)));
  const whole = code.vector(sub(shifted, code.constant(ROUNDER)));
  const rest = code.vector(
    code.multiplyAdd(whole, code.constant(-LN2_LOW), code.multiplyAdd(whole, code.constant(-LN2_HIGH), x)),
  );
  return [shifted, code.vector(expm1Series(code, rest))];
}

const powerOfTwo = (code: Assembler, power: Operand): Operand =>
  i32x4.add(i32x4.shl(power, 23), code.constant(1));

/** `e^x`. */
export function vectorExp(code: Assembler, x: Local): Operand {
  const vanishes = code.vector(lt(x, code.constant(-104)));
  // Those lanes are computed from 0, as a processor takes long over a product that underflows.
  const given = code.vector(v128.andNot(x, vanishes));
  const result = code.local('v128');
  const one = code.constant(1);
  code.when(
    i32x4.allTrue(lt(f32x4.abs(given), code.constant(87))),
    () => {
      // The results are normal floats, so the power can be added to their exponents.
      const [power, grown] = reduceExponent(code, given);
      code.set(result, i32x4.add(add(grown, one), i32x4.shl(power, 23)));
    },
    () => {
      // Two factors reach the subnormals and infinity.
      const [shifted, grown] = reduceExponent(code, code.vector(pmin(given, code.constant(89))));
      const half = code.vector(i32x4.shrS(shifted, 1));
      code.set(
        result,
        mul(mul(add(grown, one), powerOfTwo(code, half)), powerOfTwo(code, i32x4.sub(shifted, half))),
      );
    },
  );
  return v128.andNot(result, vanishes);
}

/** `1 / (1 + e^-x)`. */
export function vectorSigmoid(code: Assembler, x: Local): Operand {
  const one = code.constant(1);
  const small = code.vector(vectorExp(code, code.vector(f32x4.neg(f32x4.abs(x)))));
  return div(v128.bitselect(small, one, lt(x, code.constant(0))), add(one, small));
}

/** The hyperbolic tangent, from `e^2x - 1`. */
export function vectorTanh(code: Assembler, x: Local): Operand {
  const bounded = code.vector(pmin(f32x4.abs(x), code.constant(10)));
  const [power, rest] = reduceExponent(code, code.vector(add(bounded, bounded)));
  const scale = code.vector(powerOfTwo(code, power));
  const grown = code.vector(add(mul(rest, scale), sub(scale, code.constant(1))));
  return v128.or(div(grown, add(grown, code.constant(2))), v128.and(x, code.constant(-0)));
}

/** The natural logarithm. What is left of `x` without a power of two is `1 + f`, whose logarithm is `2 atanh(f / (2 + f))`. */
export function vectorLog(code: Assembler, x: Local): Operand {
  const [zero, infinity] = [0, Infinity].map((value) => code.constant(value));
  const isTiny = code.vector(lt(x, code.constant(2 ** -126)));
  const bits = code.vector(v128.bitselect(f32x4.convertS(x), x, isTiny));
  const power = code.vector(i32x4.shrS(i32x4.sub(bits, code.constant(Math.SQRT1_2)), 23));
  const f = code.vector(sub(i32x4.sub(bits, i32x4.shl(power, 23)), code.constant(1)));
  const exponent = code.vector(sub(f32x4.convertS(power), v128.and(isTiny, code.constant(149))));
  const s = code.vector(div(f, add(f, code.constant(2))));
  const z = code.vector(mul(s, s));
  // Written as a correction to f, so that the division's rounding hardly shows.
  const correction = mul(s, sub(f, mul(z, polynomial(code, z, [2 / 3, 2 / 5, 2 / 7, 2 / 9]))));
  const result = add(
    sub(f, sub(correction, mul(exponent, code.constant(LN2_LOW)))),
    mul(exponent, code.constant(LN2_HIGH)),
  );
  const special = v128.bitselect(code.constant(-Infinity), v128.or(x, lt(x, zero)), f32x4.eq(x, zero));
  return v128.bitselect(result, special, v128.and(lt(zero, x), lt(x, infinity)));
}
