/** TensorFlow.js's mutable values on the host. */

import { integer } from '../../engine/basics/arguments.js';
import {
  allocate,
  checkDType,
  type DType,
  fits,
  isComplex,
  type TypedArray,
} from '../../engine/basics/dtype.js';
import { attribute, invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { coordinatesOf, stridesOf } from '../../engine/basics/layout.js';
import { checkShape, type Shape, sizeOf } from '../../engine/basics/shape.js';
import { decode } from '../../engine/basics/words.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { tensor } from '../creation/creation.js';
import { axisBound, resolveIndex } from '../indexing/indices.js';

/** Values on the host that can be set one at a time, and then made a tensor. */
export class TensorBuffer {
  /** The number of axes. */
  readonly rank: number;
  /** The number of elements. */
  readonly size: number;
  private readonly steps: readonly number[];

  /** @internal */
  constructor(
    /** The length of each axis. */
    readonly shape: Shape,
    /** The element type. */
    readonly dtype: DType,
    /** The elements, in row-major order. */
    readonly values: TypedArray,
  ) {
    this.rank = shape.length;
    this.size = sizeOf(shape);
    this.steps = stridesOf(shape);
  }

  /** The element at one coordinate for each axis. */
  get(...coordinates: number[]): number {
    return this.values[this.locToIndex(coordinates)];
  }

  /** Sets the element at one coordinate for each axis. The value must fit the dtype. */
  set(value: number | bigint | boolean, ...coordinates: number[]): void {
    if (
      this.dtype === 'int64' &&
      (typeof value === 'bigint' ? value === BigInt.asIntN(64, value) : fits(+value, 'int64'))
    ) {
      (this.values as unknown as BigInt64Array)[this.locToIndex(coordinates)] = BigInt(value);
      return;
    }
    const number = typeof value === 'number' && this.dtype === 'bool' ? value !== 0 : value;
    if (typeof number !== 'boolean' && (typeof number !== 'number' || !fits(number, this.dtype)))
      throw new RangeError(`buffer: the value ${show(value)} does not fit ${this.dtype}.`);
    this.values[this.locToIndex(coordinates)] = +number;
  }

  /** The position in `values` of the element at `coordinates`. */
  locToIndex(coordinates: readonly number[]): number {
    const { shape, steps } = this;
    try {
      if (coordinates?.length !== shape.length)
        throw invalid(`shape ${show(shape)} needs a coordinate for each axis, got ${show(coordinates)}.`);
      return coordinates.reduce(
        (sum, at, axis) =>
          sum + steps[axis] * resolveIndex(integer('a coordinate', at), axisBound(shape, axis, false)),
        0,
      );
    } catch (error) {
      throw attribute('buffer', error);
    }
  }

  /** The coordinates of the element at `index` in `values`. */
  indexToLoc(index: number): number[] {
    if (!(index in this.values))
      throw new RangeError(`buffer: no index ${show(index)} in ${this.size} values.`);
    return coordinatesOf(index, this.shape);
  }

  /** A tensor with a copy of the values. */
  toTensor(): Tensor {
    return tensor(this.values, this.shape, this.dtype);
  }
}

/** A `TensorBuffer` of zeros, or one that reads and writes `values`. The default dtype is float32. */
export const buffer = op('buffer', (shape: Shape, dtype?: DType, values?: TypedArray): TensorBuffer => {
  const [lengths, type] = [checkShape(shape), checkDType(dtype ?? 'float32')];
  if (isComplex(type))
    throw wrongType('a buffer cannot hold complex64. Make one for each part, and join them with complex.');
  const size = sizeOf(lengths);
  if (values && values.length !== size)
    throw outOfRange(`shape ${show(shape)} holds ${size} values, but ${values.length} were given.`);
  return new TensorBuffer(lengths, type, values ?? (decode(allocate(type, size), type) as TypedArray));
});
