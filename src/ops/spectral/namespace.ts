/** The namespace `spectral`, as TensorFlow.js has it. */
export { fft, ifft, irfft, rfft } from './fft.js';
