/**
 * Random tensors, made on the device. Element `i` is a function of `i` and the seed (Threefry), so a seed gives the same
 * stream on every backend, and a longer tensor starts with the values of a shorter one.
 */

import { finite, integer, oneOf } from '../../engine/basics/arguments.js';
import { dtypes, fits, isInteger } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { checkShape, type Shape } from '../../engine/basics/shape.js';
import { bitsOfFloat, bitsOfHalf, floatOfBits, halfOfBits } from '../../engine/basics/words.js';
import { threefry } from '../../engine/graph/threefry.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { cast, scalar } from '../creation/creation.js';
import { workingDType } from '../float-op.js';
import { add, clipByValue, minimum, mul, round, square, sub } from '../math/arithmetic.js';
import { elementwise } from '../math/elementwise.js';
import { less, rightShift } from '../math/logic.js';
import { cos, log, log1p, sqrt } from '../math/math.js';
import { largestFinite } from '../operands.js';

/** What fixes a random tensor's values. Without one they differ at each call. */
export type Seed = number | string;

/** The random uint32 words of one of a seed's streams. */
type Source = (stream: number) => Tensor;

/** The two words that a seed gives the generator as its key. */
export function keyFor(seed: Seed | null | undefined): number[] {
  const given = seed ?? Math.random();
  if (typeof given !== 'string' && !Number.isFinite(given))
    throw wrongType(`seed must be a finite number or a string, got ${show(seed)}.`);
  let key = [0, 0];
  for (const character of String(given))
    key = [0, 1].map((half) => threefry(2 * (character.codePointAt(0) as number) + half, key[0], key[1]));
  return key;
}

function sourceFor(shape: Shape, seed: Seed | null | undefined): Source {
  const key = keyFor(seed);
  const counters = graph.cast(graph.iota(checkShape(shape)), 'uint32');
  return (stream) =>
    new Tensor(
      graph.map(
        'threefry',
        counters,
        ...[key[0], key[1] + stream].map((word) => graph.constant(word >>> 0, 'uint32')),
      ),
    );
}

/** Multiples of 2^-24 from 0 to below 1. */
const fractions = (words: Tensor): Tensor =>
  mul(cast(cast(rightShift(words, 8), 'int32'), 'float32'), 2 ** -24);

/** The float32 below `x`. */
const previous = (x: number): number => (x === 0 ? -(2 ** -126) : floatOfBits(bitsOfFloat(x) - Math.sign(x)));

const isFiniteFloat32 = (x: number): boolean => Number.isFinite(Math.fround(x));

/** The dtypes of random values. They are drawn with the digits of float32 or int32, and then scaled in their own. */
export type RandomDType = 'float32' | 'int32' | 'float16' | 'float64' | 'int64';

/** A user's dtype for random values. */
export const randomDType = (dtype: unknown): RandomDType =>
  oneOf('dtype', dtype ?? 'float32', ['float32', 'int32', 'float16', 'float64', 'int64']);

/** The highest float16 below `x`. */
function previousHalf(x: number): number {
  const bits = bitsOfHalf(x);
  return halfOfBits(halfOfBits(bits) < x ? bits : x > 0 ? bits - 1 : (bits | 0x8000) + 1);
}

/** int32 values, each of those from `minval` to below `maxval` equally likely. */
export const randomUniformInt = op(
  'randomUniformInt',
  (shape: Shape, minval: number, maxval: number, seed?: Seed): Tensor => {
    const count = integer('maxval', maxval) - integer('minval', minval);
    if (count <= 0 || !fits(minval, 'int32') || !fits(maxval - 1, 'int32')) {
      throw outOfRange(`minval must be below maxval, and both within int32, got ${minval} and ${maxval}.`);
    }
    const words = sourceFor(shape, seed);
    if (count === 2 ** 32) return cast(words(0), 'int32');
    // The top word of a 64-bit fraction times the count. With 32 bits, some of many values would be twice as likely.
    const [high, width] = [words(0), scalar(count, 'uint32')];
    const fromLow = elementwise('mulHigh', words(1), width);
    const drawn = add(elementwise('mulHigh', high, width), less(add(mul(high, width), fromLow), fromLow));
    return add(cast(drawn, 'int32'), minval);
  },
);

/** Values spread evenly from `minval` to below `maxval`. */
export const randomUniform = op(
  'randomUniform',
  (shape: Shape, minval: number = 0, maxval: number = 1, dtype?: RandomDType, seed?: Seed): Tensor => {
    const type = randomDType(dtype);
    if (isInteger(type)) return cast(randomUniformInt(shape, minval, maxval, seed), type);
    const span = finite('maxval', maxval) - finite('minval', minval);
    if (span < 0) throw invalid(`minval must not be above maxval, got ${minval} and ${maxval}.`);
    const isHalf = type === 'float16';
    if (![minval, maxval].every((x) => (isHalf ? Math.abs(x) <= largestFinite(type) : isFiniteFloat32(x))))
      throw outOfRange(
        `minval and maxval must be within ${isHalf ? type : 'float32'}, got ${minval} and ${maxval}.`,
      );
    const drawn = fractions(sourceFor(shape, seed)(0));
    if (type === 'float64') return add(mul(cast(drawn, type), span), minval);
    const scaled = (scale: number): Tensor => add(mul(drawn, span * scale), minval * scale);
    const highest = (isHalf ? previousHalf : previous)(maxval);
    return cast(
      minimum(isFiniteFloat32(span) ? scaled(1) : mul(scaled(0.5), 2), Math.max(highest, minval)),
      type,
    );
  },
);

/** Values around `mean` (0 by default), spread by `stdDev` (1 by default). For an integer dtype they are rounded. */
export type RandomBell = (
  shape: Shape,
  mean?: number,
  stdDev?: number,
  dtype?: RandomDType,
  seed?: Seed,
) => Tensor;

/** `deviations + mean`, rounded to `dtype`. A mean too large for float32 to have fractions is added as an integer. */
function integersAround(mean: number, stdDev: number, deviations: Tensor, dtype: RandomDType): Tensor {
  const rounded = (shift: number): Tensor => cast(round(add(deviations, shift)), dtype);
  const whole = Math.round(mean);
  if (Math.abs(mean) < 2 ** 23 || Math.abs(stdDev) > 2 ** 27 || !fits(whole, dtype)) return rounded(mean);
  const { lowest, highest } = dtypes[dtype];
  return add(clipByValue(rounded(mean - whole), lowest - whole, highest - whole), whole);
}

const bell = (name: string, standard: (words: Source) => Tensor): RandomBell =>
  op(name, (shape: Shape, mean: number = 0, stdDev: number = 1, dtype?: RandomDType, seed?: Seed) => {
    const type = randomDType(dtype);
    const deviations = mul(
      cast(standard(sourceFor(shape, seed)), workingDType(type)),
      finite('stdDev', stdDev),
    );
    finite('mean', mean);
    return isInteger(type)
      ? integersAround(mean, stdDev, deviations, type)
      : cast(add(deviations, mean), type);
  });

/** Normally distributed values. */
export const randomNormal: RandomBell = bell('randomNormal', (words) => {
  // Box and Muller's method. All 32 bits go into the radius, whose small inputs make the tails.
  const radius = sqrt(mul(log(mul(add(cast(words(0), 'float32'), 0.5), 2 ** -32)), -2));
  return mul(radius, cos(mul(fractions(words(1)), 2 * Math.PI)));
});

/** The share of a normal distribution within two standard deviations. */
const CENTRAL_SHARE = 0.9544997361036416;
/** Giles's polynomial for the inverse error function, which holds up to 0.996. */
const INVERSE_ERF = [
  2.81022636e-8, 3.43273939e-7, -3.5233877e-6, -4.39150654e-6, 0.00021858087, -0.00125372503, -0.00417768164,
  0.246640727, 1.50140941,
];

/** Normally distributed values, but none more than two standard deviations from the mean. */
export const truncatedNormal: RandomBell = bell('truncatedNormal', (words) => {
  const share = mul(sub(fractions(words(0)), 0.5), 2 * CENTRAL_SHARE);
  const w = sub(-2.5, log1p(mul(square(share), -1)));
  const factor = INVERSE_ERF.slice(1).reduce(
    (total, term) => add(mul(total, w), term),
    scalar(INVERSE_ERF[0]),
  );
  return clipByValue(mul(mul(factor, share), Math.SQRT2), -2, 2);
});

/** The int32 numbers from 0 to below `n`, shuffled. */
export const randomPermutation = op('randomPermutation', (n: number, seed?: Seed): Tensor => {
  const shape = [integer('n', n, 0)];
  return new Tensor(graph.sort(sourceFor(shape, seed)(0).node, graph.iota(shape), 0));
});
