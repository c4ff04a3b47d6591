/** Long transforms and convolutions, on each backend and profile. Some of their results are checked by the definition. */
import * as tf from 'tensorweft';
import { beforeAll, describe, expect, test } from 'vitest';
import { expectValues } from '../support/compare.js';
import { skipClearingWorkgroups } from '../support/dawn.js';
import { randomFloats, randomInts } from '../support/random.js';
import { asPairs, binOf, convolutionOf } from '../support/spectra.js';

function expectBins(spectrum, z, length) {
  const count = spectrum.length / 2;
  for (const k of [0, 1, count - 1, ...randomInts(5, 1, 0, count)])
    expectValues(spectrum.subarray(2 * k, 2 * k + 2), binOf(z, length, k), {
      atol: 1e-6 * Math.sqrt(length),
    });
}

beforeAll(skipClearingWorkgroups);

describe.each([
  ['cpu', 'software', 2 ** 20],
  ['webgpu', 'software', 2 ** 20],
  // Barriers are slow on a software adapter, and this too takes three stages.
  ['webgpu', 'hardware', 2 ** 17],
])('%s, %s', (backend, tuning, length) => {
  beforeAll(async () => {
    await tf.setBackend(backend);
    await tf.ready({ tuning });
  });

  test(`${length} points, and back`, async () => {
    const x = randomFloats(length, 2);
    const spectrum = tf.rfft(x);
    expectBins(await spectrum.data(), asPairs(x), length);
    expectValues(await spectrum.irfft().data(), x, { atol: 1.5e-6 });
  });

  test('a prime whose squares pass 2³²', async () => {
    const x = randomFloats(65_539, 3);
    expectBins(await tf.fft(x).data(), asPairs(x), x.length);
  });
});

test('twice a prime, there and back', async () => {
  await tf.setBackend('cpu');
  const x = randomFloats(2 * 5003, 4);
  const spectrum = tf.rfft(x);
  expectBins(await spectrum.data(), asPairs(x), x.length);
  expectValues(await spectrum.irfft().data(), x, { atol: 1.5e-6 });
});

test('a long convolution by FFT, in many blocks', async () => {
  await tf.setBackend('cpu');
  const [x, v] = [randomFloats(50_021, 5).fill(Number.NaN, 20_000, 20_001), randomFloats(1001, 6)];
  expectValues(await tf.convolve(x, v).data(), convolutionOf(x, v), { atol: 3e-5 });
});

test('a convolution of integers with more products than an int32 counts', async () => {
  await tf.setBackend('cpu');
  const [x, v] = [randomInts(80_000, 7, -99, 99), randomInts(44_000, 8, -99, 99)];
  const sums = await tf.correlate(x, v, 'same').data();
  for (const i of [0, ...randomInts(20, 9, 0, x.length), x.length - 1])
    expect(sums[i]).toBe(v.reduce((sum, tap, j) => sum + tap * (x[i + j - v.length / 2] ?? 0), 0));
});
