/** Quotients on a device whose own division is an ulp off. */
import * as tf from 'tensorweft';
import { MinMaxScaler } from 'tensorweft/preprocess';
import { expect, inject, test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { randomFloats, randomInts } from '../support/random.js';

const COUNT = 20_000;
const anySize = (seed, decades) => {
  const powers = randomInts(COUNT, seed, -decades, decades + 1);
  return randomFloats(COUNT, seed + 1, 1.2, 3.4).map(
    (value, i) => (i % 2 ? value : -value) * 10 ** powers[i],
  );
};

test('the imitation reaches a plain division', async () => {
  const third = tf.kernel({
    name: 'third',
    wgsl: `
      @group(0) @binding(0) var<storage> x: array<f32>;
      @group(0) @binding(1) var<storage, read_write> out: array<f32>;
      @compute @workgroup_size(1) fn main() { out[0] = 1.0 + 2.0 * x[arrayLength(&x) / 2u] / 4.0 - 1.0; }`,
  });
  const ulps = inject('target').imitate === 'highDivision' ? 1 : -1;
  expect(await third([10]).item()).toBe(5 + ulps * 2 ** -21);
});

test('x / x is 1 at every size', () => {
  const values = anySize(1, 38);
  return expectTensor(tf.tensor(values).div(tf.tensor(values)), { values: values.map(() => 1) });
});

test('a whole quotient is exact', () => {
  const [quotients, divisors] = [3, 4].map((seed) => Float32Array.from(randomInts(COUNT, seed, 1, 4000)));
  const products = quotients.map((value, i) => value * divisors[i]);
  return expectTensor(tf.tensor(products).div(tf.tensor(divisors)), { values: quotients });
});

test('quotients are rounded to the nearest', () => {
  const [a, b] = [anySize(5, 9), anySize(7, 9)];
  return expectTensor(tf.tensor(a).div(tf.tensor(b)), { values: a.map((value, i) => value / b[i]) });
});

test('x / max * 255 reaches 255', () => {
  const x = tf.tensor(randomFloats(COUNT, 9, 0, 1000), [COUNT / 4, 4]);
  const brightest = x.div(x.max(1, true)).mul(255).cast('uint8').max(1);
  return expectTensor(brightest, { values: Array(COUNT / 4).fill(255) });
});

test('the mean of equal values is that value', () => {
  const values = Float32Array.from(randomInts(500, 10, 1, 9999));
  return expectTensor(tf.tensor(values, [500, 1]).tile([1, 49]).mean(1), { values });
});

test('MinMaxScaler reaches 0 and 1', async () => {
  const scaled = await new MinMaxScaler().fitTransform(
    tf.tensor(randomFloats(COUNT, 11, -50, 900), [20, COUNT / 20]),
  );
  await expectTensor(scaled.min(0), { values: Array(COUNT / 20).fill(0) });
  await expectTensor(scaled.max(0), { values: Array(COUNT / 20).fill(1) });
});
