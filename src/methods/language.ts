/** Lets the language's own constructs take tensors: `for…of`, `JSON.stringify`, and the operators, which refuse them. */

import { invalid } from '../engine/basics/errors.js';
import { op } from '../engine/tensor/op.js';
import { refusingNumbers, Tensor } from '../engine/tensor/tensor.js';
import { NamedTensor } from '../kinds/named/named-tensor.js';
import { RaggedTensor } from '../kinds/ragged/ragged-tensor.js';
import { SparseTensor } from '../kinds/sparse/sparse-tensor.js';
import { at } from '../ops/indexing/at.js';
import { install } from './install.js';

declare module '../engine/tensor/tensor.js' {
  interface Tensor {
    /** Goes over the first axis, and gives a view of each entry. */
    [Symbol.iterator](): Iterator<Tensor, void, undefined>;
  }
}

const lengthOf = op('for…of', ({ node }: Tensor): number => {
  if (node.shape.length) return node.shape[0];
  throw invalid('a scalar has no axis to go over. For its value, use await x.item().');
});

install(Tensor.prototype, {
  *[Symbol.iterator](x: Tensor) {
    for (let i = 0, length = lengthOf(x); i < length; i++) yield at(x, i);
  },
});

for (const { prototype } of [SparseTensor, RaggedTensor, NamedTensor])
  install(prototype, { [Symbol.toPrimitive]: refusingNumbers });

install(NamedTensor.prototype, {
  toJSON: ({ names, coords, tensor }: NamedTensor) => ({ ...tensor.toJSON(), names, coords }),
});
install(RaggedTensor.prototype, { toJSON: ({ values, rowSplits }: RaggedTensor) => ({ values, rowSplits }) });
