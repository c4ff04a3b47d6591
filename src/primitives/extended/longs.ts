/** int64 as a low and a high uint32. */

import type { Node } from '../../engine/graph/node.js';
import { apply } from '../formulas.js';
import { cast } from '../map/basic.js';
import { spellings } from '../spellings.js';
import type { Parts, PartsTable } from './parts.js';
import { choose, signed, unsigned } from './parts.js';

const { add, sub, mul, neg, minimum, where, equal, less, isNan, and, or, xor, left, right } = spellings;

const ALL_ONES = 2 ** 32 - 1;

const isNegative = ([, high]: Parts): Node => less(signed(high), 0);
const isZero = ([low, high]: Parts): Node => equal(or(low, high), 0);
const signWord = (high: Node): Node => unsigned(right(signed(high), 31));
const negated = ([low, high]: Parts): Parts => [neg(low), sub(neg(high), minimum(low, 1))];
const negatedIf = (condition: Node, a: Parts): Parts => choose(condition, negated(a), a);
const magnitudeOf = (a: Parts): Parts => negatedIf(isNegative(a), a);

function sum(a: Parts, b: Parts): Parts {
  const low = add(a[0], b[0]);
  return [low, add(add(a[1], b[1]), unsigned(less(low, a[0])))];
}

const difference = (a: Parts, b: Parts): Parts => [
  sub(a[0], b[0]),
  sub(sub(a[1], b[1]), unsigned(less(a[0], b[0]))),
];

const product = (a: Parts, b: Parts): Parts => [
  mul(a[0], b[0]),
  add(apply('mulHigh', a[0], b[0]), add(mul(a[0], b[1]), mul(a[1], b[0]))),
];

const isLess = (a: Parts, b: Parts): Node =>
  where(equal(a[1], b[1]), less(a[0], b[0]), less(signed(a[1]), signed(b[1])));

/** A count outside 0 to 63 shifts every bit out, as 64 does. */
const countOf = ([low, high]: Parts): Node => where(equal(high, 0), minimum(low, 64), 64);

/** The terms whose counts wrap below zero give 0. */
const shiftedLeft = ([low, high]: Parts, by: Node): Parts => [
  left(low, by),
  or(or(left(high, by), right(low, sub(32, by))), left(low, sub(by, 32))),
];

const shiftedRight = ([low, high]: Parts, by: Node): Parts => [
  where(
    less(by, 32),
    or(right(low, by), left(high, sub(32, by))),
    unsigned(right(signed(high), signed(sub(by, 32)))),
  ),
  unsigned(right(signed(high), signed(by))),
];

/** The quotient rounded down, and its remainder. Both are 0 for a divisor of 0. */
function divided(a: Parts, b: Parts): Parts[] {
  const operands = [...magnitudeOf(a), ...choose(isZero(b), [1, 0], magnitudeOf(b))];
  const differs = xor(isNegative(a), isNegative(b));
  const truncated = negatedIf(differs, [
    apply('longQuotientLow', ...operands),
    apply('longQuotientHigh', ...operands),
  ]);
  const rest = difference(a, product(truncated, b));
  const step = neg(unsigned(and(differs, apply('logicalNot', isZero(rest)))));
  return [sum(truncated, [step, step]), sum(rest, [and(b[0], step), and(b[1], step)])].map((result) =>
    choose(isZero(b), [0, 0], result),
  );
}

const eachWord =
  (op: typeof and) =>
  (a: Parts, b: Parts): Parts => [op(a[0], b[0]), op(a[1], b[1])];

/** The scalar ops on int64. */
export const longOps: PartsTable = {
  add: sum,
  sub: difference,
  mul: product,
  neg: negated,
  abs: magnitudeOf,
  sign: (a) => [or(signWord(a[1]), minimum(or(a[0], a[1]), 1)), signWord(a[1])],
  floorDiv: (a, b) => divided(a, b)[0],
  mod: (a, b) => divided(a, b)[1],
  pow: (a, b) => [apply('longPowerLow', ...a, ...b), apply('longPowerHigh', ...a, ...b)],
  maximum: (a, b) => choose(isLess(a, b), b, a),
  minimum: (a, b) => choose(isLess(a, b), a, b),
  floor: (a) => a,
  ceil: (a) => a,
  round: (a) => a,
  equal: (a, b) => [and(equal(a[0], b[0]), equal(a[1], b[1]))],
  less: (a, b) => [isLess(a, b)],
  lessEqual: (a, b) => [apply('logicalNot', isLess(b, a))],
  bitwiseAnd: eachWord(and),
  bitwiseOr: eachWord(or),
  bitwiseXor: eachWord(xor),
  leftShift: (a, b) => shiftedLeft(a, countOf(b)),
  rightShift: (a, b) => shiftedRight(a, countOf(b)),
};

/** An integer of one word, or a bool, as int64. */
export const longOfInteger = (x: Node): Parts => [
  unsigned(x),
  x.dtype === 'int32' ? signWord(x) : and(unsigned(x), 0),
];

/** A float64 as int64: truncated and limited to its range. NaN gives 0. */
export function longOfDouble(x: Node): Parts {
  const [low, high] = [apply('lowWord', x), apply('highWord', x)];
  const field = and(right(high, 20), 0x7ff);
  const significand = [low, or(and(high, 0xfffff), 0x100000)];
  const unit = 1023 + 52;
  const whole = choose(
    less(field, unit),
    shiftedRight(significand, minimum(sub(unit, field), 64)),
    shiftedLeft(significand, sub(field, unit)),
  );
  const limit = [xor(signWord(high), ALL_ONES), xor(signWord(high), 2 ** 31 - 1)];
  return choose(
    isNan(x),
    [0, 0],
    choose(less(1023 + 62, field), limit, negatedIf(isNegative([low, high]), whole)),
  );
}

/** The nearest float64. Each word converts exactly, so only their sum is rounded. */
export function doubleOfLong([low, high]: Parts): Node {
  const upper = cast(signed(high), 'float64');
  // Times 2^32, by its exponent.
  const raised = add(apply('highWord', upper), mul(minimum(high, 1), 32 * 2 ** 20));
  return add(apply('doubleOfWords', apply('lowWord', upper), raised), cast(low, 'float64'));
}

/** The nearest float32. Low bits that a float64 would round become one sticky bit first. */
export function floatOfLong([low, high]: Parts): Node {
  const isLarge = less(2 ** 21, add(high, 2 ** 20));
  const sticky = and(or(low, add(and(low, 0x7ff), 0x7ff)), ALL_ONES - 0x7ff);
  return cast(doubleOfLong([where(isLarge, sticky, low), high]), 'float32');
}

/** An int64 that orders doubles as a sort does: -0 with 0, and NaN last. */
export function longKeyOf(x: Node): Parts {
  const bits = [apply('lowWord', x), apply('highWord', x)];
  return choose(
    isNan(x),
    [ALL_ONES, 2 ** 31 - 1],
    negatedIf(isNegative(bits), [bits[0], and(bits[1], 2 ** 31 - 1)]),
  );
}
