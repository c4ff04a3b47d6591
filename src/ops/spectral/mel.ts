/** Spectrograms on the mel scale, with librosa's defaults. */

import { finite, flag, integer, oneOf, options } from '../../engine/basics/arguments.js';
import { outOfRange, show } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { lengthOf } from '../../primitives/correlation/sums.js';
import { tensor } from '../creation/creation.js';
import { mirrorPad } from '../indexing/pad.js';
import { abs, add, pow, square } from '../math/arithmetic.js';
import { imag, real } from '../math/complex.js';
import { squeeze, stored, swapAxes } from '../shapes/views.js';
import { applyBands, type Bands, cachedBands } from './bands.js';
import { signalOf } from './fft.js';
import { excerptOf, toSignal } from './last-axis.js';
import { cosineWindow, stft, type WindowFunction, windowOf } from './stft.js';

/** The options of `melFilterBank`. */
export interface MelOptions {
  /** In Hz. The default is 22050. */
  sampleRate?: number;
  /** The default is 2048. */
  fftLength?: number;
  /** The default is 128. */
  bands?: number;
  /** Where the first band starts, in Hz. The default is 0. */
  low?: number;
  /** Where the last band ends, in Hz. The default is half the sample rate. */
  high?: number;
  /** `'slaney'`, the default, is linear up to 1 kHz and logarithmic above. `'htk'` is `2595 × log10(1 + f / 700)`. */
  scale?: 'slaney' | 'htk';
  /** With `'slaney'`, the default, each band has an area of 1. With `null` it has a peak of 1. */
  norm?: 'slaney' | null;
}

/** The options of `melSpectrogram`. */
export interface MelSpectrogramOptions extends MelOptions {
  /** The length of the window, which lies in the middle of each frame of `fftLength`. The default is all of that. */
  frameLength?: number;
  /** The default is 512. */
  frameStep?: number;
  /** The default is a periodic Hann window. */
  windowFn?: WindowFunction;
  /** Whether the signal is padded, so that frame `t` has its middle at sample `t × frameStep`. The default is true. */
  center?: boolean;
  /** What it is padded with: zeros (`'constant'`, the default), or its mirror image. */
  padMode?: 'constant' | 'reflect';
  /** The exponent of the magnitudes. The default is 2. */
  power?: number;
}

const MEL_OPTIONS = ['sampleRate', 'fftLength', 'bands', 'low', 'high', 'scale', 'norm'] as const;
const FRAME_OPTIONS = ['frameLength', 'frameStep', 'windowFn', 'center', 'padMode', 'power'] as const;
const DEFAULT_FFT_LENGTH = 2048;

/** From hertz to mels and back. A factor on the mels would not move a band, so each scale has the simplest. */
const SCALES: Record<string, readonly ((value: number) => number)[]> = {
  slaney: [
    (hertz) => (hertz < 1000 ? hertz / 1000 : 1 + (1.8 * Math.log(hertz / 1000)) / Math.log(6.4)),
    (mel) => 1000 * (mel < 1 ? mel : 6.4 ** ((mel - 1) / 1.8)),
  ],
  htk: [(hertz) => Math.log1p(hertz / 700), (mel) => 700 * Math.expm1(mel)],
};

/** Triangles whose corners are evenly spaced in mels. */
function melBands(settings: MelOptions): Bands {
  const { sampleRate = 22050, fftLength = DEFAULT_FFT_LENGTH, bands = 128, low = 0 } = settings;
  const { high = sampleRate / 2, scale = 'slaney', norm = 'slaney' } = settings;
  if (finite('sampleRate', sampleRate) <= 0)
    throw outOfRange(`sampleRate must be above 0, got ${sampleRate}.`);
  if (finite('low', low) < 0 || finite('high', high) <= low)
    throw outOfRange(`low must be at least 0 and below high, got ${low} and ${high}.`);
  const bins = Math.floor(integer('fftLength', fftLength, 1) / 2) + 1;
  integer('bands', bands, 1);
  const [toMel, toHertz] = SCALES[oneOf('scale', scale, ['slaney', 'htk'])];
  if (norm !== null) oneOf('norm, unless it is null,', norm, ['slaney']);
  return cachedBands([sampleRate, fftLength, bands, low, high, scale, norm], () => {
    const spacing = sampleRate / fftLength;
    const corners = upTo(bands + 2).map((i) =>
      toHertz(toMel(low) + ((toMel(high) - toMel(low)) * i) / (bands + 1)),
    );
    // The last band is the widest.
    const width = Math.min(Math.ceil((corners[bands + 1] - corners[bands - 1]) / spacing) + 1, bins);
    const starts = new Int32Array(bands).map((_, band) =>
      Math.min(Math.ceil(corners[band] / spacing), bins - width),
    );
    const weights = new Float64Array(bands * width).map((_, i) => {
      const band = Math.floor(i / width);
      const [left, peak, right] = corners.slice(band, band + 3);
      const hertz = (starts[band] + (i % width)) * spacing;
      const height = Math.max(Math.min((hertz - left) / (peak - left), (right - hertz) / (right - peak)), 0);
      return norm ? (2 * height) / (right - left) : height;
    });
    return { width, starts, weights };
  });
}

/** The matrix `[bands, fftLength / 2 + 1]` that takes a spectrum's bins to mel bands. A band that lies between two bins is all 0. */
export const melFilterBank = op('signal.melFilterBank', (settings?: MelOptions): Tensor => {
  const given = options(settings, MEL_OPTIONS);
  const { width, starts, weights } = melBands(given);
  const bins = Math.floor((given.fftLength ?? DEFAULT_FFT_LENGTH) / 2) + 1;
  const matrix = new Float32Array(starts.length * bins);
  for (const [band, start] of starts.entries())
    matrix.set(weights.subarray(band * width, (band + 1) * width), band * bins + start);
  return tensor(matrix, [starts.length, bins]);
});

function centred(signal: Tensor, margin: number, padMode: string): Tensor {
  if (padMode === 'constant') return excerptOf(signal, -margin, lengthOf(signal) + 2 * margin);
  const paddings = signal.shape.map((_, axis) => (axis === signal.rank - 1 ? [margin, margin] : [0, 0]));
  return mirrorPad(signal, paddings, 'reflect');
}

/** The power in each mel band over time, `[…, bands, frames]`, of a signal along the last axis. */
export const melSpectrogram = op(
  'signal.melSpectrogram',
  (x: TensorLike, settings?: MelSpectrogramOptions): Tensor => {
    const given = options(settings, [...MEL_OPTIONS, ...FRAME_OPTIONS]);
    const bands = melBands(given);
    const { fftLength = DEFAULT_FFT_LENGTH, frameLength = fftLength, frameStep = 512, power = 2 } = given;
    const {
      center = true,
      padMode = 'constant',
      windowFn = (length) => cosineWindow(length, 0.5, true),
    } = given;
    if (integer('frameLength', frameLength, 1) > fftLength)
      throw outOfRange(`frameLength must be at most the fftLength of ${fftLength}, got ${frameLength}.`);
    if (finite('power', power) <= 0) throw outOfRange(`power must be above 0, got ${show(power)}.`);
    oneOf('padMode', padMode, ['constant', 'reflect']);
    const signal = new Tensor(signalOf(toSignal(x).node, true));
    const padded = flag('center', center) ? stored(centred(signal, fftLength >> 1, padMode)) : signal;
    const window = excerptOf(windowOf(windowFn, frameLength), -((fftLength - frameLength) >> 1), fftLength);
    const spectra = stft(padded, fftLength, frameStep, fftLength, () => window);
    const powers = power === 2 ? add(square(real(spectra)), square(imag(spectra))) : pow(abs(spectra), power);
    return swapAxes(squeeze(applyBands(stored(powers), bands, 1, 0), [-2]), -1, -2);
  },
);
