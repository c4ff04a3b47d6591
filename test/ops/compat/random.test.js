import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor, expectValues } from '../../support/compare.js';

const COUNT = 20000;
/** The Kolmogorov-Smirnov distance that a true sample of that size passes once in 10,000 times. */
const TOLERANCE = 2.23 / Math.sqrt(COUNT);

const shareBelow = (values, limit) => values.filter((value) => value < limit).length / values.length;

/** The gamma distribution's CDF by its power series, given Γ(alpha + 1). */
function gammaCdf(x, alpha, gamma) {
  let sum = 0;
  for (let n = 1, term = 1; n < 200; term *= x / (alpha + n++)) sum += term;
  return (x ** alpha * Math.exp(-x) * sum) / gamma;
}

test.each([
  [0.5, Math.sqrt(Math.PI) / 2],
  [1, 1],
  [5, 120],
])('randomGamma with alpha %d follows its distribution', async (alpha, gamma) => {
  const values = await tf.randomGamma([COUNT], alpha, 3, 'float32', 1).data();
  const points = [0.01, 0.1, 0.4, 0.7, 1, 1.5, 2, 4].map((share) => share * alpha);
  expectValues(
    points.map((x) => shareBelow(values, 3 * x)),
    points.map((x) => gammaCdf(x, alpha, gamma)),
    { atol: TOLERANCE },
  );
  await expectTensor(tf.randomGamma([9], alpha, 3, 'int32', 1), {
    dtype: 'int32',
    values: values.slice(0, 9).map(Math.round),
  });
});

test('randomGamma refuses parameters that are not positive', () => {
  expect(() => tf.randomGamma([1], 0)).toThrow(/^randomGamma: alpha and beta must be above 0, got 0 and 1/);
});

const weights = [
  [0, 1, 3, 0],
  [2, 0, 1, 1],
];

test.each([
  ['logits', () => tf.log(weights).add(100).multinomial(COUNT, 1)],
  ['probabilities', () => tf.multinomial(tf.div(weights, 4), COUNT, 2, true)],
])('multinomial draws each row by its %s, and never an impossible class', async (_, draw) => {
  const rows = await draw().array();
  expect(rows).toHaveLength(2);
  for (const [i, row] of rows.entries()) {
    const shares = weights[i].map((_, label) => shareBelow(row, label + 1) - shareBelow(row, label));
    expectValues(
      shares,
      weights[i].map((weight) => weight / 4),
      { rtol: 0.05 },
    );
  }
});

test('multinomial of a vector is a vector', () =>
  expectTensor(tf.multinomial([-Infinity, 0], 3), { shape: [3], dtype: 'int32', values: [1, 1, 1] }));

test.each([
  ['a NaN logit', [0, Number.NaN], false],
  ['no possible class', [-Infinity, -Infinity], false],
  ['probabilities of 0', [0, 0], true],
  ['a negative probability', [2, -1], true],
  ['an infinite probability', [Infinity, 1], true],
])('multinomial names a row with %s', (_, row, normalized) =>
  expect(tf.multinomial([[1, 1], row], 3, 1, normalized).data()).rejects.toThrow(/^multinomial: .* row 1\./),
);

test('randomStandardNormal is randomNormal with its defaults', async () => {
  const values = await tf.randomNormal([5], 0, 1, 'float32', 4).data();
  await expectTensor(tf.randomStandardNormal([5], 'float32', 4), { values });
});
