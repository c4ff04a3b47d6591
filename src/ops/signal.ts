/** The namespace `signal`: windows, spectrograms and filters. */
export { type FilterOptions, lfilter, sosfilt } from './series/filters.js';
export {
  type MelOptions,
  type MelSpectrogramOptions,
  melFilterBank,
  melSpectrogram,
} from './spectral/mel.js';
export { type ResampleOptions, resamplePoly } from './spectral/resample.js';
export { frame, hammingWindow, hannWindow, istft, stft, type WindowFunction } from './spectral/stft.js';
