/** Tensors from raw bytes. */
import type { DType } from '../../engine/basics/dtype.js';
import { allocate, bytesOf, checkDType } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { checkShape, type Shape } from '../../engine/basics/shape.js';
import { checkSize, fromHost } from '../../engine/graph/node.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';

/** A tensor with a copy of row-major, little-endian `bytes`, as `bytes()` gives them. Any typed array counts as its bytes. */
export const fromBytes = op(
  'fromBytes',
  (bytes: ArrayBufferLike | ArrayBufferView, shape: Shape, dtype: DType): Tensor => {
    if (typeof bytes?.byteLength !== 'number')
      throw wrongType(`expected an ArrayBuffer or a typed array, got ${show(bytes)}.`);
    const lengths = checkShape(shape);
    const size = checkSize(lengths, checkDType(dtype));
    if (bytes.byteLength !== bytesOf(dtype, size))
      throw invalid(
        `${dtype} of shape ${show(lengths)} takes ${bytesOf(dtype, size)} bytes, but ${bytes.byteLength} were given.`,
      );
    const words = allocate(dtype, size);
    const source = ArrayBuffer.isView(bytes)
      ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
      : new Uint8Array(bytes);
    new Uint8Array(words.buffer).set(dtype === 'bool' ? source.map((byte) => +(byte > 0)) : source);
    return new Tensor(fromHost(words, dtype, lengths));
  },
);
