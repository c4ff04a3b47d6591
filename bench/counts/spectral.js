/** Rows in the form of those in rows.js. */
import { convolutionOf } from '../../test/support/spectra.js';
import { floats } from '../inputs.js';
import { shortTimeSpectra, transformRows } from '../spectra.js';

const transform = (name, shape, bounds) => ({
  name,
  bounds,
  inputs: () => [floats(shape, 1), floats(shape, 2)],
  tolerance: { unit: Math.sqrt(shape[1]) },
  expected: (re, im) => transformRows(shape[1], re, im),
  tensorweft: (tf, re, im) => tf.complex(re, im).fft(),
  // TensorFlow.js takes n² steps, which are too many to log.
  jax: ({ numpy: np }, real, imag) => np.stack(Object.values(np.fft.fft({ real, imag })), -1),
});

/** The rows of `npm run bench -- --mode counts`. */
export const rows = [
  transform('fft of rows of 1,024', [101, 1024], { lines: 2, depth: 64 }),
  transform('fft of 2¹⁸ points', [1, 2 ** 18], { lines: 5, depth: 128 }),
  {
    name: 'stft, 400 points every 160',
    bounds: { lines: 5, depth: 64 },
    inputs: () => [floats([80_021], 1)],
    expected: (x) => shortTimeSpectra(x, 400, 160, 400),
    tensorweft: (tf, x) => tf.signal.stft(x, 400, 160, 400),
  },
  {
    name: 'convolve with 31 taps',
    bounds: { lines: 2, depth: 32 },
    inputs: () => [floats([200_003], 1), floats([31], 2)],
    expected: convolutionOf,
    tensorweft: (_, x, v) => x.convolve(v),
  },
];

/** Small shapes that the tests hold to their bounds: a name, the bounds on lines and on depth, the inputs, and the op. */
export const sweep = [
  ['rfft of rows of 400', 2.5, 64, [floats([101, 400], 1)], (x) => x.rfft()],
  ['fft in two stages', 5, 128, [floats([3, 9600], 1)], (x) => x.fft()],
  ['fft of columns', 2.5, 64, [floats([120, 331], 1)], (x) => x.fft({ axis: 0 })],
  ['a short convolution', 2, 32, [floats([3, 10_007], 1), floats([31], 2)], (x, v) => x.convolve(v)],
];
