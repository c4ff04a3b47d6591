/** The ops of this folder that are methods too. */
export { convolve, correlate } from './convolve.js';
export {
  fft,
  fft2,
  fftn,
  fftShift,
  hfft,
  ifft,
  ifft2,
  ifftn,
  ifftShift,
  ihfft,
  irfft,
  irfftn,
  rfft,
  rfftn,
} from './fft.js';
