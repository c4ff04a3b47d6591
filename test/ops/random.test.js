import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import fixture from '../fixtures/random.json';
import { expectValues } from '../support/compare.js';
import { testFixture } from '../support/fixtures.js';

// Every backend is held to the same numbers, so they have the same stream.
testFixture(fixture, { rtol: 1e-5, atol: 1e-6 });

const COUNT = 100000;

test.each([
  ['randomUniform', () => tf.randomUniform([COUNT], -1, 3, 'float32', 1), [-1, -0.6, 1, 2.6, 3]],
  ['randomUniformInt', () => tf.randomUniformInt([COUNT], -1e9, 2e9, 1), [-1e9, -7e8, 5e8, 1.7e9, 2e9]],
  [
    'randomNormal',
    () => tf.randomNormal([COUNT], 1, 2, 'float32', 1),
    [-Infinity, -1.5631, 1, 3.5631, Infinity],
  ],
  ['truncatedNormal', () => tf.truncatedNormal([COUNT], 0, 1, 'float32', 1), [-2, -1.184, 0, 1.184, 2]],
])('%s has its distribution', async (_, draw, edges) => {
  const values = await draw().data();
  const shares = edges.map((edge) => values.filter((value) => value < edge).length / COUNT);
  // Four standard errors of a share.
  expectValues(shares, [0, 0.1, 0.5, 0.9, 1], { atol: 2 / Math.sqrt(COUNT) });
  expect([shares[0], shares[4]]).toEqual([0, 1]);
});

test('a uniform value stays below maxval, however it rounds', async () => {
  expect(
    await tf
      .randomUniform([1000], 2 ** 24, 2 ** 24 + 4, 'float32', 1)
      .max()
      .item(),
  ).toBe(2 ** 24 + 2);
});

test('nothing is uploaded, and without a seed each call differs', async () => {
  const { bytesUploaded, result } = await tf.profile(() =>
    tf
      .randomNormal([50])
      .equal(tf.randomNormal([50]))
      .any()
      .item(),
  );
  expect([bytesUploaded, result]).toEqual([0, 0]);
});

test.each([
  [() => tf.randomUniformInt([1], 3, 3), /^randomUniformInt: .*got 3 and 3/],
  [() => tf.randomNormal([1], 0, 1, 'bool'), /^randomNormal: dtype must be/],
  [() => tf.randomPermutation(3, {}), /^randomPermutation: seed must be/],
])('refuses %s', (draw, message) => expect(draw).toThrow(message));
