/** Rows of the benchmark, in the form of those in ../workloads.js. Every contender gives complex values as pairs. */
import { fft as numpyFft } from 'numpy-ts';
import { convolutionOf } from '../../test/support/spectra.js';
import { floats } from '../inputs.js';
import { hann, shortTimeSpectra, transformRows } from '../spectra.js';

/** A peer's errors grow with the size of the bins. */
const toleranceFor = (length) => ({ unit: Math.sqrt(length) });

const jaxPairs = (np, { real, imag }) => np.stack([real, imag], -1);

let lastSpectra;

/** A complex array of numpy-ts as one of its pairs, with no copy. It is freed when the next is made. */
function numpyPairs(z) {
  lastSpectra?.dispose();
  lastSpectra = z;
  return { flags: z.flags, data: z.data, size: z.data.length };
}

/** TensorFlow.js has no FFT on Wasm, and on WebGPU takes n² steps, so it sits the long rows out. */
const LONGEST_FOR_TFJS = 1024;

function complexRows(rows, length) {
  return {
    name: `fft of [${rows}, ${length}]`,
    inputs: () => [floats([rows, length], 1), floats([rows, length], 2)],
    tolerance: toleranceFor(length),
    loop: (re, im) => transformRows(length, re, im),
    tensorweft: (tf, re, im) => tf.complex(re, im).fft(),
    tfjs: length > LONGEST_FOR_TFJS ? undefined : (tf, re, im) => tf.fft(tf.complex(re, im)),
    jax: ({ numpy: np }, real, imag) => jaxPairs(np, np.fft.fft({ real, imag })),
    numpy(np, re, im) {
      const z = np.empty(re.shape, 'complex64');
      const [pairs, first, second] = [z.data, re.data, im.data];
      for (let i = 0; i < first.length; i++) {
        pairs[2 * i] = first[i];
        pairs[2 * i + 1] = second[i];
      }
      return numpyPairs(numpyFft.fft(z));
    },
  };
}

const realRows = (rows, length) => ({
  name: `rfft of [${rows}, ${length}]`,
  inputs: () => [floats([rows, length], 1)],
  tolerance: toleranceFor(length),
  loop: (x) => transformRows(length, x),
  tensorweft: (_, x) => x.rfft(),
  tfjs: length > LONGEST_FOR_TFJS ? undefined : (tf, x) => tf.rfft(x),
  jax: ({ numpy: np }, x) => jaxPairs(np, np.fft.rfft(x)),
  numpy: (_, x) => numpyPairs(numpyFft.rfft(x)),
});

const [FRAME, STEP, FRAMES] = [400, 160, 498];

/** Frames as three slices of blocks of one step, which is far quicker than `tf.signal.frame`, with its slice for each frame. */
const inBlocks = (slice, concat) =>
  concat([0, 1, 2].map((block) => slice(block, Math.min(STEP, FRAME - block * STEP))));

const shortTime = (fftLength) => ({
  name: `stft of 5 s at 16 kHz, ${fftLength} points`,
  inputs: () => [floats([(FRAMES + 2) * STEP], 1), { shape: [FRAME], values: hann(FRAME) }],
  tolerance: toleranceFor(FRAME),
  loop: (x) => shortTimeSpectra(x, FRAME, STEP, fftLength),
  tensorweft: (tf, x) => tf.signal.stft(x, FRAME, STEP, fftLength),
  tfjs(tf, x, window) {
    const blocks = tf.reshape(x, [-1, STEP]);
    const frames = inBlocks(
      (first, width) => tf.slice(blocks, [first, 0], [FRAMES, width]),
      (parts) => tf.concat(parts, 1),
    );
    return tf.rfft(tf.mul(frames, window), fftLength);
  },
  jax({ numpy: np }, x, window) {
    const blocks = x.reshape([-1, STEP]);
    const frames = inBlocks(
      (first, width) => blocks.ref.slice([first, first + FRAMES], [0, width]),
      (parts) => np.concatenate(parts, 1),
    );
    blocks.dispose();
    return jaxPairs(
      np,
      np.fft.rfft(
        np.pad(frames.mul(window), [
          [0, 0],
          [0, fftLength - FRAME],
        ]),
      ),
    );
  },
  numpy(np, x, window) {
    const frames = np.empty([FRAMES, fftLength], 'float32');
    const [values, signal, weights] = [frames.data.fill(0), x.data, window.data];
    for (let frame = 0; frame < FRAMES; frame++)
      for (let j = 0; j < FRAME; j++) values[frame * fftLength + j] = signal[frame * STEP + j] * weights[j];
    return numpyPairs(numpyFft.rfft(frames));
  },
});

const filter = (length, taps) => ({
  name: `convolve ${length} with ${taps}`,
  inputs: () => [floats([length], 1), floats([taps], 2)],
  loop: convolutionOf,
  tensorweft: (_, x, v) => x.convolve(v),
  // With one channel, its conv1d leaves all but one column of each tile empty.
  tfjs(tf, x, v) {
    const image = tf.reshape(tf.pad(x, [[taps - 1, taps - 1]]), [1, -1, 1]);
    return tf.depthwiseConv2d(image, tf.reshape(tf.reverse(v), [1, -1, 1, 1]), 1, 'valid');
  },
  numpy: (np, x, v) => np.convolve(x, v),
});

export const spectral = [
  complexRows(64, 1024),
  complexRows(1, 2 ** 18),
  complexRows(16, 1009),
  realRows(128, 1024),
  realRows(1, 2 ** 18),
  shortTime(400),
  shortTime(512),
  filter(200_003, 31),
  filter(20_011, 501),
];
