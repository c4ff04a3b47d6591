/** Making complex numbers, and taking them apart. A real tensor counts as a complex one with no imaginary part. */
import { isComplex } from '../../engine/basics/dtype.js';
import { wrongType } from '../../engine/basics/errors.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import * as graph from '../../primitives/index.js';
import { inCommonShape, toNode, toNodeOf } from '../operands.js';
import { type BinaryOp, elementwise, type UnaryOp } from './elementwise.js';

/** The complex64 numbers `real + i × imag`. The parts broadcast. */
export const complex: BinaryOp = op('complex', (real: TensorLike, imag: TensorLike) => {
  const wide = [real, imag].find(
    (part) => part instanceof Tensor && (isComplex(part.dtype) || part.dtype === 'float64'),
  );
  if (wide)
    throw wrongType(`the parts must fit float32, got ${(wide as Tensor).dtype}. Use x.cast('float32').`);
  return new Tensor(
    graph.map('complex', ...inCommonShape([real, imag].map((part) => toNodeOf(part, 'float32')))),
  );
});

/** The real part. */
export const real: UnaryOp = op('real', (x: TensorLike) => {
  const node = toNode(x);
  return new Tensor(isComplex(node.dtype) ? graph.map('real', node) : node);
});

/** The imaginary part. */
export const imag: UnaryOp = op('imag', (x: TensorLike) => {
  const node = toNode(x);
  return new Tensor(
    isComplex(node.dtype) ? graph.map('imag', node) : graph.constant(0, node.dtype, node.shape),
  );
});

/** The complex conjugate. */
export const conj: UnaryOp = op('conj', (x: TensorLike) => new Tensor(graph.conj(toNode(x))));

/** The angle from the positive real axis, from -π to π. */
export const angle: UnaryOp = op('angle', (x: TensorLike) => elementwise('atan2', imag(x), real(x)));
