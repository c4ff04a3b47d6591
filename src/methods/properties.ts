/** The properties of a tensor that are ops. Both entries have them. */

import { Tensor } from '../engine/tensor/tensor.js';
import { transpose } from '../ops/shapes/views.js';

declare module '../engine/tensor/tensor.js' {
  interface Tensor {
    /** A view with the axes reversed. */
    readonly T: Tensor;
  }
}

Object.defineProperty(Tensor.prototype, 'T', {
  get(this: Tensor): Tensor {
    return transpose(this);
  },
});
