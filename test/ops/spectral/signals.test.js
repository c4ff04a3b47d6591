import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectValues, stored } from '../../support/compare.js';
import { runCode } from '../../support/fixtures.js';
import { randomFloats } from '../../support/random.js';
import { sizeOf } from '../../support/shapes.js';
import { convolutionOf } from '../../support/spectra.js';

const floats = (shape, seed) => tf.tensor(randomFloats(sizeOf(shape), seed), shape);

test('istft gives the signals back, but for the sample that no window has', async () => {
  const x = floats([2, 22], 1);
  const back = tf.signal.istft(tf.signal.stft(x, 7, 3), 7, 3);
  expect(back.shape).toEqual([2, 22]);
  const expected = (await x.data()).map((value, i) => (i % 22 === 0 || i % 22 === 21 ? 0 : value));
  expectValues(await back.data(), expected, { atol: 2e-6 });
});

test('a convolution by FFT keeps what is not finite where the plain sums have it', async () => {
  const x = randomFloats(40, 2).fill(Number.NaN, 9, 10).fill(Infinity, 30, 31);
  const v = randomFloats(8, 3).fill(Number.NaN, 6, 7);
  const expected = [0, 4].flatMap((at) => [...convolutionOf(x, v.subarray(at, at + 4))]);
  expectValues(
    await tf.convolve(x, tf.tensor(v, [2, 4]), 'full', { method: 'fft' }).data(),
    expected.map((sum) => (Number.isFinite(sum) ? sum : Number.NaN)),
    { atol: 1e-6 },
  );
});

test('long floats go by FFT and integers do not, and nothing stores patches or an upsampled signal', async () => {
  const [x, v] = [await stored(floats([20_000], 4)), await stored(floats([300], 5))];
  const namesOf = (y) => tf.explain(y).map(({ name }) => name);
  expect(namesOf(x.convolve(v))).toContain('fft');
  expect(namesOf(x.convolve(v.at(':31')).relu())).toEqual(['correlation']);
  const whole = x.cast('int32').convolve(v.cast('int32'));
  expect(namesOf(whole)).not.toContain('fft');
  for (const y of [whole, x.convolve(v), tf.signal.resamplePoly(x, 160, 441)])
    expect(Math.max(...tf.explain(y).map(({ outputBytes }) => outputBytes))).toBeLessThan(2 * 4 * x.size);
});

test('what each dtype gives', () => {
  const dtypesOf = (op, dtypes) => dtypes.map((dtype) => op(tf.ones([4], dtype)).dtype);
  const real = ['bool', 'uint32', 'int64', 'float16'];
  expect(new Set(dtypesOf(tf.rfft, real))).toEqual(new Set(['complex64']));
  expect(dtypesOf((x) => x.convolve(x), [...real, 'float64'])).toEqual([
    'int32',
    ...real.slice(1),
    'float64',
  ]);
  const resampled = dtypesOf(
    (x) => tf.signal.resamplePoly(x, 2, 1),
    ['int32', 'float16', 'float64', 'complex64'],
  );
  expect(resampled).toEqual(['float32', 'float16', 'float64', 'complex64']);
});

test.each([
  ['tf.fft(3)', /^fft: axis -1 is out of range for shape \[\]/],
  ['tf.zeros([2, 0]).rfft()', /^rfft: axis -1 of shape \[2, 0\] is empty/],
  ['x.fft({n: 0})', /^fft: the length must be at least 1, got 0/],
  ['x.fft(4)', /^fft: the options must be an object/],
  ['x.irfft(2.5)', /^irfft: the length must be an integer, got 2.5/],
  ["x.ifft({norm: 'unit'})", /^ifft: norm must be one of/],
  ["x.cast('float64').fft()", /^fft: .*got float64. Use x.cast\('float32'\)/],
  ['x.at(0).fft2()', /^fft2: axis -2 is out of range for shape \[8\]/],
  ['x.fftn({axes: [0], s: [2, 2]})', /^fftn: s must have a length for each of the axes \[0\], got \[2, 2\]/],
  ['tf.fftFreq(4, 0)', /^fftFreq: spacing must not be 0/],
  ['tf.signal.frame(x, 4, 0)', /^signal.frame: frameStep must be at least 1, got 0/],
  ['tf.signal.stft(x, 9, 1)', /^signal.stft: a frame of 9 does not fit the last axis of shape \[3, 8\]/],
  [
    'tf.signal.stft(x, 4, 1, 4, () => [1, 2])',
    /^signal.stft: windowFn must give a window of shape \[4\], got \[2\]/,
  ],
  ['tf.signal.istft(x, 8, 2)', /^signal.istft: .*must be \[…, frames, 5\].*got \[3, 8\]/],
  ['tf.signal.melFilterBank({low: 12000})', /^signal.melFilterBank: .*below high, got 12000 and 11025/],
  ['tf.signal.melSpectrogram(x, {hop: 2})', /^signal.melSpectrogram: there is no option 'hop'/],
  ['tf.signal.melSpectrogram(x, {center: false})', /^signal.melSpectrogram: a frame of 2048 does not fit/],
  ['tf.signal.resamplePoly(x, 0, 2)', /^signal.resamplePoly: up must be at least 1, got 0/],
  ['tf.signal.resamplePoly(x, 1e9, 7)', /^signal.resamplePoly: .*at most 1048576, got 1000000000 and 7/],
  ['x.convolve([])', /^convolve: neither last axis may be empty, got shapes \[3, 8\] and \[0\]/],
  ['x.correlate(tf.ones([2, 3]))', /^correlate: for shapes \[3, 8\] and \[2, 3\]/],
  ["x.convolve([1], 'middle')", /^convolve: mode must be one of/],
  ["x.cast('int32').convolve([1], 'full', {method: 'fft'})", /^convolve: an FFT would round int32 values/],
])('refuses %s', (code, message) => expect(runCode(code, { x: tf.ones([3, 8]) })).rejects.toThrow(message));
