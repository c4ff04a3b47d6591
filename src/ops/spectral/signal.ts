/** This folder's part of the namespace `signal`. */
export { type MelOptions, type MelSpectrogramOptions, melFilterBank, melSpectrogram } from './mel.js';
export { type ResampleOptions, resamplePoly } from './resample.js';
export { frame, hammingWindow, hannWindow, istft, stft, type WindowFunction } from './stft.js';
