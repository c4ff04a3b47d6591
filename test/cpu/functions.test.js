/** The CPU backend's functions of floats, against JavaScript's in double precision. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { randomFloats } from '../support/random.js';

const CORNERS = [
  0,
  1e-45,
  1e-38,
  1e-20,
  0.5,
  1 - 2 ** -24,
  1,
  1 + 2 ** -23,
  2,
  3,
  Math.PI / 2,
  Math.PI,
  88.7,
  89.4,
  104,
  999_999,
  1.7e9,
  3e38,
  Infinity,
  NaN,
];
const both = CORNERS.flatMap((value) => [value, -value]);
const spread = (seed) => [
  ...randomFloats(2000, seed, -1, 1),
  ...randomFloats(2000, seed + 1, -100, 100),
  ...randomFloats(4000, seed + 2, -1, 1).map((value, i) => value * 10 ** (((i >> 4) % 24) - 14)),
];
// Each corner fills a vector, and then shares one with others.
const xs = Float32Array.from([
  ...both.flatMap((value) => [value, value, value, value]),
  ...both,
  ...spread(1),
]);

const placeOf = (value) => new Int32Array(Float32Array.of(value).buffer)[0];

/** No result may be further than the next float from the right one, and nearly all must be the nearest. */
async function expectNearest(result, answers, name) {
  const values = await result.data();
  const gaps = answers.map((answer, i) =>
    Number.isNaN(answer) && Number.isNaN(values[i]) ? 0 : Math.abs(placeOf(values[i]) - placeOf(answer)),
  );
  const worst = gaps.findIndex((gap) => gap > 1);
  expect(worst, `${name(worst)} is ${values[worst]}, not ${answers[worst]}`).toBe(-1);
  expect(gaps.filter(Boolean).length).toBeLessThan(0.02 * gaps.length);
}

/** By Simpson's rule. */
function erf(x) {
  const step = Math.min(Math.abs(x), 6) / 2000;
  let sum = 0;
  for (let i = 0; i <= 2000; i++) sum += (i % 2000 ? 2 + 2 * (i % 2) : 1) * Math.exp(-((i * step) ** 2));
  return (Math.sign(x) * 2 * sum * step) / (3 * Math.sqrt(Math.PI));
}

const unary = {
  ...Object.fromEntries(
    'sin cos tan asin acos atan sinh cosh asinh acosh atanh expm1 log1p'
      .split(' ')
      .map((name) => [name, Math[name]]),
  ),
  softplus: (x) => (x > 40 ? x : Math.log1p(Math.exp(x))),
  erf,
};

test.each(Object.keys(unary))('%s', (name) =>
  expectNearest(tf[name](xs), [...xs].map(unary[name]), (i) => `${name}(${xs[i]})`),
);

/** Python's remainder. */
const mod = (a, b) => (a % b === 0 ? 0 * Math.sign(b) : a % b < 0 !== b < 0 ? (a % b) + b : a % b);
const pow = (a, b) => (a === 1 || (a === -1 && Math.abs(b) === Infinity) ? 1 : a ** b);

test.each(Object.entries({ atan2: Math.atan2, mod, pow }))('%s', async (name, answer) => {
  const pairs = [
    ...both.flatMap((a) => both.flatMap((b) => Array(4).fill([a, b]))),
    ...spread(4).map((b, i) => [xs[i + 200], b]),
    ...spread(7).map((a, i) => [Math.abs(a), xs[200 + (i % 2000)] * 5]),
  ].map((pair) => pair.map(Math.fround));
  const [a, b] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  await expectNearest(
    tf[name](a, b),
    pairs.map((pair) => answer(...pair)),
    (i) => `${name}(${pairs[i]})`,
  );
});

test('whole powers and quotients are exact', async () => {
  const bases = Array.from({ length: 400 }, (_, i) => 41 * (i - 200));
  for (const exponent of [0, 1, 2, 3])
    expect(await tf.pow(bases, exponent).data()).toEqual(
      Float32Array.from(bases, (base) => base ** exponent),
    );
  const exponents = Array.from({ length: 11 }, (_, i) => i);
  expect(await tf.pow(10, exponents).data()).toEqual(
    Float32Array.from(exponents, (exponent) => 10 ** exponent),
  );
  // The float32 nearest to 0.1 is above it.
  expect(await tf.floorDiv([1, -1, 0.5, 0, -0, 7, -7, 0.05], 0.1).data()).toEqual(
    Float32Array.of(9, -10, 4, 0, -0, 69, -70, 0),
  );
});
