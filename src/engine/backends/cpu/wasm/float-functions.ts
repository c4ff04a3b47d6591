/**
 * The functions of float32 that are worked out in doubles. Each has a domain. If a lane is outside it, as the corners of the function
 * are, the op's JavaScript does all four.
 */

import type { ScalarOpName } from '../../../graph/scalar-ops.js';
import type { Assembler, Local } from './assembler.js';
import { DoubleMath } from './double-math.js';
import { fromDoubles, toDoubles } from './doubles.js';
import type { Operand } from './instructions.js';
import { f32x4, f64x2, i32, i32x4, v128 } from './instructions.js';

const { add, sub, mul, div, neg, abs, sqrt, floor } = f64x2;

interface FloatFunction {
  /** A mask of the lanes of floats for which `formula` is right. By default it always is. */
  readonly domain?: (code: Assembler, a: Local, b: Local) => Operand;
  readonly formula: (math: DoubleMath, a: Local, b: Local, code: Assembler) => Operand;
}

const isSmallerThan = (bound: number) => (code: Assembler, x: Operand) =>
  f32x4.lt(f32x4.abs(x), code.constant(bound));
const isFiniteFloat = isSmallerThan(Infinity);
const isAbove = (bound: number) => (code: Assembler, x: Operand) =>
  v128.and(f32x4.lt(code.constant(bound), x), isFiniteFloat(code, x));

/** A function that keeps the sign of its argument, even of a zero. */
const signKeeping = (formula: FloatFunction['formula'], domain?: FloatFunction['domain']): FloatFunction => ({
  domain,
  formula: (math, x, ...rest) => math.signed(abs(formula(math, x, ...rest)), x),
});

const softplus = (math: DoubleMath, larger: Operand, gap: Operand): Operand =>
  add(larger, math.log1p(math.exp(neg(abs(gap)))));
const otherLeg = (math: DoubleMath, x: Local, code: Assembler): Local =>
  code.vector(sqrt(sub(math.of(1), mul(x, x))));
/** Doubles then give the whole quotient exactly. */
const hasSmallQuotient = (code: Assembler, a: Local, b: Local): Operand =>
  v128.and(isSmallerThan(2 ** 26)(code, f32x4.div(a, b)), isFiniteFloat(code, b));

const functions: Partial<Record<ScalarOpName, FloatFunction>> = {
  expm1: signKeeping((math, x) => math.exp(x, 1)),
  log1p: signKeeping((math, x) => math.log1p(x), isAbove(-1)),
  softplus: { formula: (math, x) => softplus(math, f64x2.pmax(x, math.of(0)), x) },
  logAddExp: {
    domain: (code, a, b) => f32x4.le(f32x4.abs(f32x4.sub(a, b)), code.constant(Infinity)),
    formula: (math, a, b) => softplus(math, f64x2.pmax(a, b), sub(a, b)),
  },
  erf: { formula: (math, x) => math.erf(x) },
  sinh: signKeeping((math, x) => {
    const grown = math.exp(abs(x), 1);
    return mul(add(grown, div(grown, add(grown, math.of(1)))), math.of(0.5));
  }),
  cosh: {
    formula(math, x) {
      const power = math.exp(abs(x));
      return add(mul(power, math.of(0.5)), div(math.of(0.5), power));
    },
  },
  asinh: signKeeping(
    (math, x) => math.log1p(add(abs(x), div(mul(x, x), add(math.of(1), sqrt(add(math.of(1), mul(x, x))))))),
    isFiniteFloat,
  ),
  acosh: {
    domain: isAbove(1),
    formula: (math, x) => math.log1p(add(sub(x, math.of(1)), sqrt(sub(mul(x, x), math.of(1))))),
  },
  atanh: signKeeping(
    (math, x) => mul(math.log1p(div(abs(add(x, x)), sub(math.of(1), abs(x)))), math.of(0.5)),
    isSmallerThan(1),
  ),
  sin: { domain: isSmallerThan(1e6), formula: (math, x) => math.sin(x) },
  cos: { domain: isSmallerThan(1e6), formula: (math, x) => math.sin(x, 0.5) },
  tan: { domain: isSmallerThan(1e6), formula: (math, x) => div(math.sin(x), math.sin(x, 0.5)) },
  asin: { domain: isSmallerThan(1), formula: (math, x, _, code) => math.atan2(x, otherLeg(math, x, code)) },
  acos: { domain: isSmallerThan(1), formula: (math, x, _, code) => math.atan2(otherLeg(math, x, code), x) },
  atan: { domain: isFiniteFloat, formula: (math, x) => math.atan2(x, math.of(1)) },
  atan2: {
    domain: (code, y, x) => isAbove(0)(code, f32x4.add(f32x4.abs(y), f32x4.abs(x))),
    formula: (math, y, x) => math.atan2(y, x),
  },
  floorDiv: { domain: hasSmallQuotient, formula: (_, a, b) => floor(div(a, b)) },
  mod: {
    domain: hasSmallQuotient,
    formula: (math, a, b) => math.signed(abs(sub(a, mul(floor(div(a, b)), b))), b),
  },
  pow: {
    // Black pixels must not take the slow way.
    domain: (code, base, exponent) =>
      v128.and(
        isFiniteFloat(code, exponent),
        v128.or(
          isAbove(0)(code, base),
          v128.and(i32x4.eq(base, code.constant(0)), isAbove(0)(code, exponent)),
        ),
      ),
    formula: (math, base, exponent) =>
      v128.andNot(math.exp(mul(exponent, math.log(base))), f64x2.eq(base, math.of(0))),
  },
};

/** The most that a whole exponent may be, to be done by squaring. */
const MOST_SQUARED = 64;

/** Sets `result` by repeated squaring if the lanes share a small, whole exponent, and else runs `otherwise`. */
function powerBySquaring(
  code: Assembler,
  result: Local,
  [base, exponent]: readonly Local[],
  otherwise: () => void,
): void {
  const whole = code.integer(i32x4.extractLane(0, i32x4.truncSatS(exponent)));
  const isShared = i32x4.allTrue(f32x4.eq(exponent, f32x4.convertS(i32x4.splat(whole))));
  code.when(
    i32.and(isShared, i32.leU(whole, MOST_SQUARED)),
    () => {
      const squares = toDoubles(code, base, 'float32');
      const powers = squares.map(() => code.vector(code.doubleConstant(1)));
      code.repeatWhile(whole, () => {
        code.when(i32.and(whole, 1), () => {
          for (const [i, power] of powers.entries()) code.set(power, mul(power, squares[i]));
        });
        for (const square of squares) code.set(square, mul(square, square));
        code.set(whole, i32.shrU(whole, 1));
      });
      code.set(result, fromDoubles(powers, 'float32'));
    },
    otherwise,
  );
}

/** Applies `op` to floats, if it is one of these functions. `inJavaScript` writes the slow way. */
export function applyInDoubles(
  code: Assembler,
  op: ScalarOpName,
  operands: readonly Local[],
  inJavaScript: () => Local,
): Local | undefined {
  const { domain, formula } = functions[op] ?? {};
  if (!formula) return undefined;
  const result = code.local('v128');
  const byFormula = (): void => {
    const [a, b = a] = operands.map((operand) => toDoubles(code, operand, 'float32'));
    const halves = a.map((half, i) => code.vector(formula(new DoubleMath(code), half, b[i], code)));
    code.set(result, fromDoubles(halves, 'float32'));
  };
  const inGeneral = domain
    ? () =>
        code.when(i32x4.allTrue(domain(code, operands[0], operands[1])), byFormula, () =>
          code.set(result, inJavaScript()),
        )
    : byFormula;
  if (op === 'pow') powerBySquaring(code, result, operands, inGeneral);
  else inGeneral();
  return result;
}
