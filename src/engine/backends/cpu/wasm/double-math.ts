/** Elementary functions on two doubles, to about 35 bits: enough that a float32 result is nearly always the nearest. */

import { upTo } from '../../../basics/shape.js';
import type { Assembler, Local } from './assembler.js';
import { ROUNDER } from './doubles.js';
import type { Operand } from './instructions.js';
import { f64x2, i64x2, v128 } from './instructions.js';

const { add, sub, mul, div, abs, lt, pmin, pmax } = f64x2;

/** π in two parts. The first has few enough bits that its multiples are exact. */
const PI_HIGH = Math.floor(Math.PI * 2 ** 30) / 2 ** 30;
const PI_LOW = Math.PI - PI_HIGH + Math.sin(Math.PI);
/** `-log(1 - erf x) / x` from 0 to 4, fitted by least squares for a relative error in `erf` of 1.4e-9. */
const ERF_EXPONENT = [
  1.1283791675, 0.63661975823, 0.10277236909, -0.019123419535, -0.00023871506814, 0.0017800624162,
  -0.00072612994185, 0.00016137532223, -2.0041448162e-5, 1.0820758447e-6,
];

const factorial = (n: number): number => (n ? n * factorial(n - 1) : 1);

/** Writes the functions into `code`. Each is right only for the arguments that its comment names. */
export class DoubleMath {
  constructor(private readonly code: Assembler) {}

  /** `value` in both lanes. */
  of(value: number): Local {
    return this.code.doubleConstant(value);
  }

  /** `size`, which is not negative, with the sign of `x`. */
  signed(size: Operand, x: Operand): Operand {
    return v128.xor(size, v128.and(x, this.of(-0)));
  }

  /** `e^x`, or with `less` of 1, `e^x - 1`. Beyond ±700 it stays as it is there. */
  exp(x: Operand, less = 0): Local {
    const { code } = this;
    const bounded = code.vector(pmin(pmax(x, this.of(-700)), this.of(700)));
    const shifted = code.vector(add(mul(bounded, this.of(Math.LOG2E)), this.of(ROUNDER)));
    const rest = code.vector(sub(bounded, mul(sub(shifted, this.of(ROUNDER)), this.of(Math.LN2))));
    const scale = code.vector(i64x2.add(i64x2.shl(shifted, 52), this.of(1)));
    const series = this.polynomial(
      rest,
      upTo(9).map((i) => 1 / factorial(i + 1)),
    );
    return code.vector(add(mul(mul(rest, scale), series), less ? sub(scale, this.of(less)) : scale));
  }

  /** The logarithm of a positive, finite number: its power of two, and `2 atanh((m - 1) / (m + 1))` for the rest `m`. */
  log(x: Local): Operand {
    const { code } = this;
    const one = this.of(1);
    const scale = code.vector(v128.and(mul(x, this.of(Math.SQRT2)), this.of(Infinity)));
    const power = sub(v128.or(i64x2.shrU(scale, 52), this.of(2 ** 52)), this.of(2 ** 52 + 1023));
    const rest = code.vector(i64x2.add(i64x2.sub(x, scale), one));
    const ratio = code.vector(div(sub(rest, one), add(rest, one)));
    return add(
      mul(power, this.of(Math.LN2)),
      this.oddSeries(ratio, 7, (i) => 2 / (2 * i + 1)),
    );
  }

  /** `log(1 + x)`, for a finite `x` above -1. */
  log1p(x: Operand): Operand {
    const given = this.code.vector(x);
    const sum = this.code.vector(add(given, this.of(1)));
    return add(this.log(sum), div(sub(given, sub(sum, this.of(1))), sum));
  }

  /** `sin(x + turns × π)`, for `turns` of 0 or ½ and `x` up to a million either way. */
  sin(x: Local, turns = 0): Operand {
    const { code } = this;
    const shifted = code.vector(add(add(mul(x, this.of(1 / Math.PI)), this.of(turns)), this.of(ROUNDER)));
    const count = code.vector(sub(sub(shifted, this.of(ROUNDER)), this.of(turns)));
    const rest = code.vector(sub(sub(x, mul(count, this.of(PI_HIGH))), mul(count, this.of(PI_LOW))));
    return v128.xor(
      this.oddSeries(rest, 8, (i) => (-1) ** i / factorial(2 * i + 1)),
      i64x2.shl(shifted, 63),
    );
  }

  /** The angle of a finite point that is not the origin. */
  atan2(y: Local, x: Local): Operand {
    const { code } = this;
    const [height, width] = [y, x].map((side) => code.vector(abs(side)));
    const [low, high] = [pmin, pmax].map((pick) => code.vector(pick(height, width)));
    // Past an eighth of π, the point is turned back by a quarter of it.
    const isTurned = code.vector(lt(mul(high, this.of(Math.SQRT2 - 1)), low));
    const slope = code.vector(div(sub(low, v128.and(high, isTurned)), add(high, v128.and(low, isTurned))));
    const mirrored = (angle: Local, about: number, mask: Operand): Local =>
      code.vector(code.select(sub(this.of(about), angle), angle, mask));
    const small = add(
      this.oddSeries(slope, 12, (i) => (-1) ** i / (2 * i + 1)),
      v128.and(this.of(Math.PI / 4), isTurned),
    );
    return this.signed(
      mirrored(mirrored(code.vector(small), Math.PI / 2, lt(width, height)), Math.PI, lt(x, this.of(0))),
      y,
    );
  }

  /** The error function. */
  erf(x: Local): Operand {
    const size = this.code.vector(pmin(abs(x), this.of(4)));
    return this.signed(abs(this.exp(f64x2.neg(mul(size, this.polynomial(size, ERF_EXPONENT))), 1)), x);
  }

  /** The coefficients come lowest first. The even and the odd ones are two chains, which a processor works on side by side. */
  private polynomial(x: Local, coefficients: readonly number[]): Operand {
    const { code } = this;
    const square = code.vector(mul(x, x));
    const [even, odd] = [0, 1].map((parity) =>
      coefficients
        .filter((_, i) => i % 2 === parity)
        .map((each): Operand => this.of(each))
        .reduceRight((total, each) => code.multiplyAdd(total, square, each, f64x2)),
    );
    return code.multiplyAdd(odd, x, even, f64x2);
  }

  private oddSeries(x: Local, terms: number, coefficientOf: (term: number) => number): Operand {
    return mul(x, this.polynomial(this.code.vector(mul(x, x)), upTo(terms).map(coefficientOf)));
  }
}
