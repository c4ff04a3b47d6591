/** Installs TensorFlow.js's helpers and rarer ops as methods. */
import { install, type Methods } from '../tensor/install.js';
import { Tensor } from '../tensor/tensor.js';
import { helperMethods } from './helpers.js';
import { euclideanNorm, inTopKAsync, movingAverage, setdiff1dAsync } from './measures.js';
import { multinomial } from './random.js';
import * as shapeOps from './shapes.js';

/** Each takes the tensor first. */
export const methods = {
  ...helperMethods,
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
