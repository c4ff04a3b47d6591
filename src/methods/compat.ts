/** Installs TensorFlow.js's helpers and rarer ops as methods. */

import { Tensor } from '../engine/tensor/tensor.js';
import { variable } from '../kinds/variable/variable.js';
import { euclideanNorm, inTopKAsync, movingAverage, setdiff1dAsync } from '../ops/compat/measures.js';
import { multinomial } from '../ops/compat/random.js';
import * as shapeOps from '../ops/compat/shapes.js';
import { shorthands } from '../ops/compat/shorthands.js';
import { install, type Methods } from './install.js';

/** Each takes the tensor first. */
export const methods = {
  ...shorthands,
  ...shapeOps,
  euclideanNorm,
  inTopKAsync,
  movingAverage,
  multinomial,
  setdiff1dAsync,
  variable,
};

declare module '../engine/tensor/tensor.js' {
  interface Tensor extends Methods<typeof methods> {}
}

install(Tensor.prototype, methods);
