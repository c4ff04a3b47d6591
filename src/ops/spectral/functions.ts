/** What this folder adds to the top level of the entries, apart from methods. */
export type { ConvolveMode, ConvolveOptions } from './convolve.js';
export {
  type FFTNOptions,
  type FFTNorm,
  type FFTOptions,
  fftFreq,
  type RealFFTOptions,
  rfftFreq,
} from './fft.js';
export * as spectral from './namespace.js';
