/** Each way in which a transform is cut into stages, against the definition. Shapes are [outer, length, inner]. */
import * as tf from 'tensorweft';
import { expect, inject, test } from 'vitest';
import { expectValues, stored } from '../support/compare.js';
import { randomFloats } from '../support/random.js';
import { sizeOf } from '../support/shapes.js';
import { asPairs, spectraOf } from '../support/spectra.js';

const toleranceFor = (length) => ({ atol: 1e-6 * Math.sqrt(length) });

test.each([
  ['every radix, and a second tile', [3, 840, 1]],
  ['short rows', [131, 16, 1]],
  ['a prime', [2, 31, 1]],
])('fft of %s', async (_, shape) => {
  const z = randomFloats(2 * sizeOf(shape), 1);
  const spectra = tf.fromBytes(new Uint8Array(z.buffer), shape, 'complex64').fft({ axis: 1 });
  expectValues(await spectra.data(), spectraOf(z, shape), toleranceFor(shape[1]));
});

test.each([
  ['rows', [11, 400, 1]],
  ['columns in two stages', [1, 512, 9]],
])('rfft and irfft of %s', async (_, shape) => {
  const [, length] = shape;
  const x = randomFloats(sizeOf(shape), 2);
  const spectra = tf.tensor(x, shape).rfft({ axis: 1 });
  expectValues(await spectra.data(), spectraOf(asPairs(x), shape, length / 2 + 1), toleranceFor(length));
  expectValues(await spectra.irfft({ axis: 1 }).data(), x, { atol: 1e-6 });
});

test('a NaN stays in its row', async () => {
  const x = randomFloats(5 * 400, 3).fill(Number.NaN, 500, 501);
  const bins = await tf.tensor(x, [5, 400]).rfft().data();
  const rows = [0, 1, 2, 3, 4].map((row) => bins.subarray(402 * row, 402 * (row + 1)).some(Number.isNaN));
  expect(rows).toEqual([false, true, false, false, false]);
});

test('frames and their window fuse into the load, and a row that fits takes one kernel', async () => {
  const x = await stored(tf.tensor(randomFloats(2000, 4)));
  const spectra = tf.signal.stft(x, 400, 160, 400);
  const kernels = [spectra, tf.zeros([3, 201]).irfft()].map((y) => tf.explain(y).map(({ name }) => name));
  // A software adapter's threads share no memory, so its stages are short.
  const isCooperative = tf.getBackend() === 'cpu' || inject('target').tuning === 'hardware';
  if (isCooperative) expect(kernels).toEqual([['fft'], ['fft']]);
  expect(kernels[0].filter((name) => name !== 'fft').length).toBeLessThanOrEqual(2);
  expect(tf.explain(spectra)[0].inputBytes).toBe(4 * (2000 + 400));
});
