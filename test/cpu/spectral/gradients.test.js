/** A gradient is made of the same kernels as its op, so the CPU is enough to check its rule. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { stored } from '../../support/compare.js';
import { randomFloats } from '../../support/random.js';
import { sizeOf } from '../../support/shapes.js';

const floats = (shape, seed) => tf.tensor(randomFloats(sizeOf(shape), seed), shape);

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const like = ({ shape, dtype }, seed) =>
  dtype === 'complex64' ? tf.complex(floats(shape, seed), floats(shape, seed + 1)) : floats(shape, seed);
const [real, complex] = ['float32', 'complex64'].map((dtype) => ({ shape: [3, 8], dtype }));

// The gradient of a linear map is its adjoint, so ⟨f(x), dy⟩ = ⟨x, gradient⟩ for any x and dy.
test.each([
  ['fft', complex, (z) => z.fft()],
  ['ifft', complex, (z) => z.ifft()],
  ['rfft', real, (x) => x.rfft()],
  ['rfft of an odd length', real, (x) => x.rfft(3)],
  ['irfft', complex, (z) => z.irfft(8)],
  ['stft', real, (x) => tf.signal.stft(x, 4, 2, 8)],
  ['convolve, by the signal', real, (x) => x.convolve(floats([3, 4], 7), 'same')],
  ['convolve, by the taps', real, (v) => floats([3, 11], 7).convolve(v, 'same')],
  ['resamplePoly', real, (x) => tf.signal.resamplePoly(x, 3, 2)],
])('%s', async (_, type, f) => {
  const x = await stored(like(type, 11));
  const y = f(x);
  const dy = await stored(like(y, 13));
  const gradient = tf.grad(f)(x, dy);
  expect(dot(await x.data(), await gradient.data())).toBeCloseTo(dot(await y.data(), await dy.data()), 4);
});
