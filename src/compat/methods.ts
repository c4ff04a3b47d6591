/** Installs TensorFlow.js's helpers and rarer ops as methods. */
import { install, type Methods } from '../tensor/install.js';
import { Tensor } from '../tensor/tensor.js';
import { euclideanNorm, inTopKAsync, movingAverage, setdiff1dAsync } from './measures.js';
import { multinomial } from './random.js';
import * as shapeOps from './shapes.js';
import { shorthands } from './shorthands.js';

/** Each takes the tensor first. */
export const methods = {
  ...shorthands,
  ...shapeOps,
  euclideanNorm,
  inTopKAsync,
  movingAverage,
  multinomial,
  setdiff1dAsync,
};

declare module '../tensor/tensor.js' {
  interface Tensor extends Methods<typeof methods> {}
}

install(Tensor.prototype, methods);
