/** Between tensors and the plain arrays that files are made of. */

import type { DType, TypedArray } from '../../engine/basics/dtype.js';
import { allocate, dtypes, isExtended } from '../../engine/basics/dtype.js';
import { wrongType } from '../../engine/basics/errors.js';
import type { Shape } from '../../engine/basics/shape.js';
import { fromHost } from '../../engine/graph/node.js';
import { read } from '../../engine/runtime/read.js';
import { op } from '../../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../../engine/tensor/tensor.js';
import { sparseTensor } from '../../kinds/sparse/construct.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { toNode } from '../../ops/operands.js';
import { constant } from '../../primitives/constant/index.js';

/** Values in row-major order, as the words of their dtype. */
export interface HostArray {
  readonly dtype: DType;
  readonly shape: Shape;
  readonly values: TypedArray;
}

/** The number of elements in `array`. */
export const countOf = ({ dtype, values }: HostArray): number => values.length / dtypes[dtype].lanes;

/** The vector of the elements of `array` at `positions`. */
export function takeElements({ dtype, values: source }: HostArray, positions: ArrayLike<number>): HostArray {
  const [values, { lanes }] = [allocate(dtype, positions.length), dtypes[dtype]];
  for (let lane = 0; lane < lanes; lane++)
    for (let i = 0; i < positions.length; i++) values[i * lanes + lane] = source[positions[i] * lanes + lane];
  return { dtype, shape: [positions.length], values };
}

/** The vector of the first `count` elements of `array`. */
export function firstElements({ dtype, values }: HostArray, count: number): HostArray {
  const length = count * dtypes[dtype].lanes;
  return { dtype, shape: [count], values: length === values.length ? values : values.slice(0, length) };
}

/** Tensors that take over the arrays with no copy, made as the op `name`: all of them or none. */
export function adopt(name: string, arrays: readonly HostArray[]): Tensor[] {
  const make = ({ values, dtype, shape }: HostArray): Tensor =>
    new Tensor(
      shape.length || isExtended(dtype) ? fromHost(values, dtype, shape) : constant(values[0], dtype),
    );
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
