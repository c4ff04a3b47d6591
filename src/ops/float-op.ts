/** Ops of several steps on floats. Their steps on float16 are all taken in float32, and only the result is rounded. */
import type { DType } from '../engine/basics/dtype.js';
import { inexactFor, isPacked } from '../engine/basics/dtype.js';
import { op } from '../engine/tensor/op.js';
import { Tensor, type TensorLike } from '../engine/tensor/tensor.js';
import { cast } from '../primitives/map/basic.js';
import { toNode } from './operands.js';

const isHalf = (x: unknown): boolean => x instanceof Tensor && x.dtype === 'float16';

const outranksHalf = (x: unknown): boolean =>
  x instanceof Tensor ? !isPacked(x.dtype) : ArrayBuffer.isView(x) && (x as Uint8Array).BYTES_PER_ELEMENT > 1;

/** `x`, or each tensor of a list, with the dtype `from` changed to `to`. */
function recast<T>(x: T, from: DType, to: DType): T {
  if (x instanceof Tensor) return (x.dtype === from ? new Tensor(cast(x.node, to)) : x) as T;
  if (Array.isArray(x)) return x.map((each) => (each instanceof Tensor ? recast(each, from, to) : each)) as T;
  return x;
}

/** `op`, for a function of several steps on floats. Its result may be a tensor, or a list or object of them. */
export function floatOp<A extends unknown[], R>(name: string, fn: (...args: A) => R): (...args: A) => R {
  return op(name, (...args: A): R => {
    if (!args.some(isHalf) || args.some(outranksHalf)) return fn(...args);
    const result = fn(...recast(args, 'float16', 'float32'));
    if (result instanceof Tensor || Array.isArray(result)) return recast(result, 'float32', 'float16');
    return Object.fromEntries(
      Object.entries(result as object).map(([key, x]) => [key, recast(x, 'float32', 'float16')]),
    ) as R;
  });
}

/** The dtype in which fractions of `dtype` are worked out. */
export const workingDType = (dtype: DType): DType => (dtype === 'float16' ? 'float32' : inexactFor(dtype));

/** `x` in the dtype in which its fractions are worked out. */
export function asInexact(x: TensorLike): Tensor {
  const node = toNode(x);
  return new Tensor(cast(node, workingDType(node.dtype)));
}

/** A `result` that was worked out from values of `dtype`, in the dtype that their fractions have. */
export const roundedFor = (result: Tensor, dtype: DType): Tensor =>
  new Tensor(cast(result.node, inexactFor(dtype)));
