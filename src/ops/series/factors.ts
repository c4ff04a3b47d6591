/**
 * Splits a real polynomial into real factors of the first and second degree.
 *
 * A filter's roots come in clusters, which double precision would place with a quarter of its digits or fewer. So this works in
 * fixed point on big integers. Each root is divided out, with a remainder far below a double's rounding, so the factors multiply
 * back to the polynomial however close its roots are.
 */
import { invalid, show } from '../../engine/basics/errors.js';

type Complex = readonly [real: bigint, imaginary: bigint];

const FRACTION_BITS = 320n;
/** A value of fewer bits than this counts as zero… */
const ZERO_BITS = 180n;
/** …and a root as real if the value at its real part is within these many more. */
const SLACK_BITS = 16n;
const MOST_STEPS = 2000;
const MOST_STARTS = 16;

const toFixed = (x: number): bigint => BigInt(Math.round(x * 2 ** Number(FRACTION_BITS)));
const toNumber = (x: bigint): number => Number(x) / 2 ** Number(FRACTION_BITS);
const squaredSize = ([x, y]: Complex): bigint => x * x + y * y;
const isBelow = (z: Complex, bits: bigint): boolean => squaredSize(z) >> (2n * bits) === 0n;

const multiplyAdd = ([a, b]: Complex, [c, d]: Complex, [x, y]: Complex): Complex => [
  ((a * c - b * d) >> FRACTION_BITS) + x,
  ((a * d + b * c) >> FRACTION_BITS) + y,
];

/** A polynomial's value and slope at `z`, by Horner's rule. */
const evaluate = (coefficients: readonly bigint[], z: Complex): [Complex, Complex] =>
  coefficients.reduce<[Complex, Complex]>(
    ([value, slope], next) => [multiplyAdd(value, z, [next, 0n]), multiplyAdd(slope, z, value)],
    [
      [0n, 0n],
      [0n, 0n],
    ],
  );

/** Newton's method, with each step halved until it brings the value nearer to zero. */
function rootFrom(coefficients: readonly bigint[], start: Complex): Complex | undefined {
  let [z, halvings] = [start, 0n];
  let [value, slope] = evaluate(coefficients, z);
  for (let step = 0; step < MOST_STEPS; step++) {
    if (isBelow(value, ZERO_BITS)) return z;
    const [[a, b], [c, d], divisor] = [value, slope, (squaredSize(slope) + 1n) << halvings];
    const next: Complex = [
      z[0] - ((a * c + b * d) << FRACTION_BITS) / divisor,
      z[1] - ((b * c - a * d) << FRACTION_BITS) / divisor,
    ];
    const there = evaluate(coefficients, next);
    if (squaredSize(there[0]) >= squaredSize(value)) halvings++;
    else [z, [value, slope], halvings] = [next, there, 0n];
  }
  return undefined;
}

/** The quotient by `z^n + tail[0] z^(n-1) + …`. */
function dividedBy(coefficients: readonly bigint[], tail: readonly bigint[]): bigint[] {
  const quotient = coefficients.slice(0, -tail.length);
  for (let i = 1; i < quotient.length; i++)
    for (const [k, factor] of tail.slice(0, i).entries())
      quotient[i] -= (factor * quotient[i - 1 - k]) >> FRACTION_BITS;
  return quotient;
}

/** `1 + c[0] / z` or `1 + c[0] / z + c[1] / z²` for each list `c`, which multiply to `given` over its first coefficient. */
export function factorsOf(given: readonly number[]): number[][] {
  if (given.length <= 3) return given.length > 1 ? [given.slice(1).map((c) => c / given[0])] : [];
  const scale = 2 ** Math.round(Math.log2(Math.max(...given.map(Math.abs))));
  let rest = given.map((c) => toFixed(c / scale));
  const factors: number[][] = [];
  while (rest.length > 1) {
    let root: Complex | undefined;
    for (let start = 1; !root && start <= MOST_STARTS; start++)
      root = rootFrom(rest, [toFixed(0.9 * Math.cos(start)), toFixed(0.9 * Math.sin(start))]);
    if (!root)
      throw invalid(
        `cannot find the roots of ${show(given)}. Give the filter as sections, to signal.sosfilt.`,
      );
    const isReal = isBelow(evaluate(rest, [root[0], 0n])[0], ZERO_BITS + SLACK_BITS);
    const tail = isReal ? [-root[0]] : [-2n * root[0], squaredSize(root) >> FRACTION_BITS];
    factors.push(tail.map(toNumber));
    rest = dividedBy(rest, tail);
  }
  return factors;
}
