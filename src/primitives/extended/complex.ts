/** complex64 as a real and an imaginary float32. Nothing overflows on the way, and branch cuts follow the sign of zero, as NumPy's do. */

import type { Node } from '../../engine/graph/node.js';
import type { ScalarOpName } from '../../engine/graph/scalar-ops.js';
import { apply } from '../formulas.js';
import { fromBits, toBits } from '../map/basic.js';
import { spellings } from '../spellings.js';
import type { Parts, PartsTable } from './parts.js';
import { choose } from './parts.js';

const { add, sub, mul, div, neg, abs, maximum, minimum, where, equal, less, isNan, isInf, and, or } =
  spellings;

const isZero = ([re, im]: Parts): Node => and(equal(re, 0), equal(im, 0));
const withSignOf = (size: Node, source: Node): Node =>
  fromBits(or(toBits(size), and(toBits(source), 2 ** 31)), 'float32');
const hasInfinity = ([re, im]: Parts): Node => or(isInf(re), isInf(im));
const larger = ([re, im]: Parts): Node => maximum(abs(re), abs(im));
const product = ([a, b]: Parts, [c, d]: Parts): Parts => [
  sub(mul(a, c), mul(b, d)),
  add(mul(a, d), mul(b, c)),
];

/** Smith's method, in halves where a sum could overflow. */
function quotient(top: Parts, bottom: Parts): Parts {
  const scale = where(less(1e38, maximum(larger(top), larger(bottom))), 0.5, 1);
  const swaps = less(abs(bottom[0]), abs(bottom[1]));
  const [[p, q], [large, small]] = [top, bottom].map(([re, im]) =>
    choose(swaps, [im, re], [re, im]).map((part) => mul(part, scale)),
  );
  const ratio = where(equal(large, 0), 0, div(small, large));
  const divisor = add(large, mul(small, ratio));
  return [
    div(add(p, mul(q, ratio)), divisor),
    div(where(swaps, sub(mul(p, ratio), q), sub(q, mul(p, ratio))), divisor),
  ];
}

/** `|z| × scale`, for an even power of two that keeps the squares in range, and that scale. */
function scaledMagnitude(z: Parts): [magnitude: Node, scale: Node] {
  const size = larger(z);
  const scale = where(less(1e18, size), 2 ** -70, where(less(size, 1e-15), 2 ** 90, 1));
  const [re, im] = z.map((part) => mul(part, scale));
  return [where(hasInfinity(z), Infinity, apply('sqrt', add(mul(re, re), mul(im, im)))), scale];
}

function logarithm(z: Parts): Parts {
  const [magnitude, scale] = scaledMagnitude(z);
  const [large, small] = [larger(z), minimum(abs(z[0]), abs(z[1]))];
  // Near the unit circle, |z|² - 1 keeps the digits that |z| has lost.
  const near = mul(apply('log1p', add(mul(sub(large, 1), add(large, 1)), mul(small, small))), 0.5);
  const far = sub(apply('log', magnitude), apply('log', scale));
  return [where(less(abs(sub(large, 1)), 0.5), near, far), apply('atan2', z[1], z[0])];
}

function exponential([re, im]: Parts): Parts {
  // In two factors, as the product with a cosine can be finite where the power is not.
  const excess = where(less(88, re), 2, 0);
  const [size, rest] = [sub(re, excess), excess].map((part) => apply('exp', part));
  const along = (op: 'cos' | 'sin'): Node => mul(apply('chain', size, apply(op, im)), rest);
  return [along('cos'), where(equal(im, 0), im, along('sin'))];
}

function squareRoot(z: Parts): Parts {
  const [re, im] = z;
  const [magnitude, scale] = scaledMagnitude(z);
  const large = div(apply('sqrt', mul(add(mul(abs(re), scale), magnitude), 0.5)), apply('sqrt', scale));
  const small = where(equal(large, 0), 0, div(abs(im), add(large, large)));
  const [x, y] = choose(less(re, 0), [small, large], [large, small]);
  return choose(isInf(im), [Infinity, im], [x, withSignOf(y, im)]);
}

/** Whole powers below 8 are products, so that a square is exact. */
function power(z: Parts, w: Parts): Parts {
  const count = apply('int32', w[0]);
  let [square, whole] = [z, choose(apply('bool', and(count, 1)), z, [1, 0])];
  for (const bit of [2, 4]) {
    square = product(square, square);
    whole = choose(apply('bool', and(count, bit)), product(whole, square), whole);
  }
  const isWhole = and(equal(w[1], 0), equal(w[0], apply('float32', and(count, 7))));
  const ofZero = where(less(0, w[0]), 0, Number.NaN);
  return choose(isWhole, whole, choose(isZero(z), [ofZero, ofZero], exponential(product(w, logarithm(z)))));
}

const ofParts = (first: ScalarOpName, re: Node, second: ScalarOpName, im: Node): Node =>
  apply('chain', apply(first, re), apply(second, im));

/** The scalar ops on complex64. */
export const complexOps: PartsTable = {
  real: ([re]) => [re],
  imag: ([, im]) => [im],
  magnitude: (z) => [div(...scaledMagnitude(z))],
  add: (a, b) => [add(a[0], b[0]), add(a[1], b[1])],
  sub: (a, b) => [sub(a[0], b[0]), sub(a[1], b[1])],
  neg: (z) => z.map((part) => neg(part)),
  round: (z) => z.map((part) => apply('round', part)),
  mul: product,
  chain: (a, b) => choose(or(isZero(a), isZero(b)), [0, 0], product(a, b)),
  div: quotient,
  sign(z) {
    const [magnitude, scale] = scaledMagnitude(z);
    return choose(
      isZero(z),
      [0, 0],
      z.map((part) => div(mul(part, scale), magnitude)),
    );
  },
  exp: exponential,
  log: logarithm,
  sqrt: squareRoot,
  pow: power,
  sin: ([re, im]) => [ofParts('sin', re, 'cosh', im), ofParts('cos', re, 'sinh', im)],
  cos: ([re, im]) => [ofParts('cos', re, 'cosh', im), neg(ofParts('sin', re, 'sinh', im))],
  sinh: ([re, im]) => [ofParts('sinh', re, 'cos', im), ofParts('cosh', re, 'sin', im)],
  cosh: ([re, im]) => [ofParts('cosh', re, 'cos', im), ofParts('sinh', re, 'sin', im)],
  equal: (a, b) => [and(equal(a[0], b[0]), equal(a[1], b[1]))],
  isNaN: ([re, im]) => [or(isNan(re), isNan(im))],
  isInf: (z) => [hasInfinity(z)],
  isFinite: ([re, im]) => [and(apply('isFinite', re), apply('isFinite', im))],
};
