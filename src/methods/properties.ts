/** The properties of a tensor that are ops. Both entries have them. */

import { checkDType } from '../engine/basics/dtype.js';
import { op } from '../engine/tensor/op.js';
import { casting, Tensor } from '../engine/tensor/tensor.js';
import { transpose } from '../ops/shapes/views.js';
import { cast } from '../primitives/map/basic.js';

declare module '../engine/tensor/tensor.js' {
  interface Tensor {
    /** A view with the axes reversed. */
    readonly T: Tensor;
    /** The complex conjugate of `T`. */
    readonly H: Tensor;
  }
}

for (const name of 'TH') {
  Object.defineProperty(Tensor.prototype, name, {
    get(this: Tensor): Tensor {
      return transpose(this, null, name === 'H');
    },
  });
}

casting.cast = (x, dtype) => op('data', () => new Tensor(cast(x.node, checkDType(dtype))))();
