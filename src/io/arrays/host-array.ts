/** Between tensors and the plain arrays that files are made of. */
import type { DType, TypedArray } from '../../core/dtype.js';
import { wrongType } from '../../core/errors.js';
import type { Shape } from '../../core/shape.js';
import { constant, fromHost } from '../../graph/build.js';
import { read } from '../../runtime/execute.js';
import { sparseTensor } from '../../sparse/construct.js';
import { SparseTensor } from '../../sparse/sparse-tensor.js';
import { op } from '../../tensor/op.js';
import { toNode } from '../../tensor/operands.js';
import { Tensor, type TensorLike } from '../../tensor/tensor.js';

/** Values in row-major order. */
export interface HostArray {
  readonly dtype: DType;
  readonly shape: Shape;
  readonly values: TypedArray;
}

/** Tensors that take over the arrays with no copy, made as the op `name`: all of them or none. */
export function adopt(name: string, arrays: readonly HostArray[]): Tensor[] {
  const make = ({ values, dtype, shape }: HostArray): Tensor =>
    new Tensor(shape.length ? fromHost(values, dtype, shape) : constant(values[0], dtype));
  return op(name, () => arrays.map(make))();
}

/** A sparse tensor, made as the op `name`. Coordinates given on the host let it learn whether any repeat. */
export function adoptSparse(
  name: string,
  coordinates: Int32Array,
  stored: HostArray,
  shape: Shape,
): SparseTensor {
  return op(name, () => sparseTensor(coordinates, adopt(name, [stored])[0], shape))();
}

/** The values of `tensors`, in one round trip. The caller may dispose them as soon as this returns. */
export async function download(tensors: readonly TensorLike[]): Promise<HostArray[]> {
  if (tensors.some((x) => x instanceof SparseTensor)) {
    throw wrongType('this format holds dense tensors, got a sparse one. Use writeSparseNpz.');
  }
  const nodes = tensors.map(toNode);
  return (await read(nodes)).map((values, i) => ({ dtype: nodes[i].dtype, shape: nodes[i].shape, values }));
}
