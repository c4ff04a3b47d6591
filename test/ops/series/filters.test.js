import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import filters from '../../fixtures/filters.json';
import { expectTensor, expectValues } from '../../support/compare.js';
import { testFixture } from '../../support/fixtures.js';
import { randomFloats } from '../../support/random.js';
import { resonator, sosLoop } from '../../support/series.js';

const { lfilter, sosfilt } = tf.signal;
const sos = [resonator(0.9, 0.5)];

testFixture(filters);

test('an empty signal stays empty', async () => {
  for (const a of [[1], [1, -0.5]])
    await expectTensor(lfilter([1, 1], a, tf.zeros([3, 0])), { shape: [3, 0], values: [] });
});

test('an echo may have 64 delays, and the error for more counts the coefficients as given', () => {
  const echo = (length) => Array.from({ length }, (_, delay) => (delay % 10 ? 0 : 0.99 ** delay));
  expect(lfilter([1], echo(641), [1, 2]).shape).toEqual([2]);
  expect(() => lfilter([1], echo(651), [1, 2])).toThrow(
    'signal.lfilter: a may have at most 65 coefficients, or 64n + 1 if only every nth is nonzero, got 651 with n = 10.',
  );
});

test('integers give float32, and float16 and complex64 stay as they are', async () => {
  const running = (x) => lfilter(1, Float64Array.of(1, -1), x);
  await expectTensor(running(Uint8Array.of(200, 200, 1)), { dtype: 'float32', values: [200, 400, 401] });
  await expectTensor(running(tf.tensor([2048, 1, 1], null, 'float16')), {
    dtype: 'float16',
    values: [2048, 2048, 2050],
  });
  await expectTensor(running(tf.complex([1, 2], [3, -5])), { dtype: 'complex64', values: [1, 3, 3, -2] });
});

test('float64 keeps its digits on the CPU, and is refused on WebGPU', async () => {
  const values = Float64Array.from(randomFloats(5 * 40, 1), (x) => x / 3);
  const reading = (async () => sosfilt(sos, tf.tensor(values, [5, 40], 'float64')).data())();
  if (tf.getBackend() === 'cpu') expectValues(await reading, sosLoop(sos, values, 40), { atol: 1e-14 });
  else
    await expect(reading).rejects.toThrow(
      /cannot compute filter in float64. Use x.cast\('float32'\), or the CPU/,
    );
});

test('the gradient is the filter run backwards', async () => {
  const dy = randomFloats(301, 2);
  const gradient = tf.grad((x) => sosfilt(sos, x))(tf.zeros([301]), dy);
  await expectTensor(gradient, { values: sosLoop(sos, dy.slice().reverse()).reverse() }, { atol: 1e-6 });
});

test('taps have a gradient too', async () => {
  const gradient = tf.grad((x) => lfilter([1, 10], [1], x))([0, 0, 0], [1, 2, 3]);
  await expectTensor(gradient, { values: [21, 32, 3] });
});

test('a signal that falls silent ends at zero', async () => {
  const tail = lfilter([1], [1, -0.5], tf.tensor([1]).pad([[0, 1500]])).at('1200:');
  await expectTensor(tail, { values: new Float32Array(301) });
});
