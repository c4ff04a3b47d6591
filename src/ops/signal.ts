/** The namespace `signal`: windows, spectrograms and filters. */
export * from './series/signal.js';
export * from './spectral/signal.js';
