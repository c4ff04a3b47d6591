/** The namespace `browser`. */
export { fromPixels, type PixelData, type PixelSource } from './from-pixels.js';
export { type Canvas, type DrawOptions, draw, toPixels } from './to-pixels.js';
