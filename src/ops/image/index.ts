/** The namespace `image`: ops on pictures of shape `[height, width, channels]`, and on batches of them. */
export { gaussianBlur } from './blur.js';
export { grayscaleToRGB, normalize, rgbToGrayscale } from './colour.js';
export type { ResizeMethod } from './filters.js';
export { centerCrop, flipLeftRight, type LetterboxOptions, letterbox } from './framing.js';
export { type ResizeOptions, resize } from './resize.js';
export { cropAndResize, resizeBilinear, resizeNearestNeighbor } from './sampling.js';
export {
  nonMaxSuppression,
  nonMaxSuppressionAsync,
  nonMaxSuppressionPadded,
  nonMaxSuppressionPaddedAsync,
  nonMaxSuppressionWithScore,
  nonMaxSuppressionWithScoreAsync,
} from './suppression.js';
export { threshold } from './threshold.js';
export { type FillMode, rotateWithOffset, transform } from './warping.js';
