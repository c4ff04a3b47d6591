/** Arguments and defaults, which are the same on every backend. */
import { randomFloats } from '../../support/random.js';
import { testRefused, testSame } from '../../support/tfjs.js';

const inputs = (tf) => ({
  x: tf.tensor(randomFloats(24, 1), [3, 8]),
  z: tf.complex(tf.tensor(randomFloats(24, 2), [3, 8]), tf.tensor(randomFloats(24, 3), [3, 8])),
  s: tf.tensor(randomFloats(21, 4)),
  parts: (z) => [tf.real(z), tf.imag(z)],
});

testSame(
  [
    'parts(tf.spectral.fft(z))',
    'parts(tf.spectral.ifft(z))',
    'parts(tf.spectral.rfft(x))',
    'parts(tf.rfft(x, 3))',
    'tf.spectral.irfft(x.rfft())',
    '[6, 7].flatMap((n) => [tf.signal.hannWindow(n), tf.signal.hammingWindow(n)])',
    '[[8, 3], [21, 1], [2, 5], [22, 3]].map((sizes) => tf.signal.frame(s, ...sizes))',
    '[[8, 3], [22, 7], [2, 5]].map((sizes) => tf.signal.frame(s, ...sizes, true, 9))',
    'parts(tf.signal.stft(s, 7, 3))',
    'parts(tf.signal.stft(s, 9, 4, 8, tf.signal.hammingWindow))',
  ],
  inputs,
  { atol: 3e-6 },
);

testRefused(['tf.rfft(z)'], inputs);
