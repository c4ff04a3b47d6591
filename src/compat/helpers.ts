/** The small helpers that TensorFlow.js code leans on: host buffers, ops for one rank, and short names for casts. */
import { integer } from '../core/arguments.js';
import { allocate, checkDType, type DType, fits, type TypedArray } from '../core/dtype.js';
import { attribute, invalid, outOfRange, show } from '../core/errors.js';
import { stridesOf } from '../core/layout.js';
import { checkShape, type Shape, sizeOf } from '../core/shape.js';
import { resizeBilinear, resizeNearestNeighbor } from '../image/sampling.js';
import { axisBound, resolveIndex } from '../indexing/indices.js';
import { pad } from '../indexing/pad.js';
import { variable } from '../indexing/variable.js';
import { cast, tensor } from '../ops/creation.js';
import { concat } from '../ops/joining.js';
import { flatten, reshape, reverse, slice } from '../ops/views.js';
import { op } from '../tensor/op.js';
import { toTensor } from '../tensor/operands.js';
import type { Tensor, TensorLike } from '../tensor/tensor.js';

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
  set(value: number | boolean, ...coordinates: number[]): void {
    const number = typeof value === 'number' && this.dtype === 'bool' ? value !== 0 : value;
    if (typeof number !== 'boolean' && (typeof number !== 'number' || !fits(number, this.dtype)))
      throw new RangeError(`buffer: the value ${show(value)} does not fit ${this.dtype}.`);
    this.values[this.locToIndex(coordinates)] = +number;
  }

  /** The position in `values` of the element at `coordinates`. */
  locToIndex(coordinates: readonly number[]): number {
    const { shape, steps } = this;
    try {
      if (coordinates.length !== shape.length)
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
    if (!(index in this.values)) throw new RangeError(`buffer: no index ${index} in ${this.size} values.`);
    return this.steps.map((step, axis) => Math.floor(index / step) % this.shape[axis]);
  }

  /** A tensor with a copy of the values. */
  toTensor(): Tensor {
    return tensor(this.values, this.shape, this.dtype);
  }
}

/** A `TensorBuffer` of zeros, or one that reads and writes `values`. The default dtype is float32. */
export const buffer = op('buffer', (shape: Shape, dtype?: DType, values?: TypedArray): TensorBuffer => {
  const [lengths, type] = [checkShape(shape), checkDType(dtype ?? 'float32')];
  const size = sizeOf(lengths);
  if (values && values.length !== size)
    throw outOfRange(`shape ${show(shape)} holds ${size} values, but ${values.length} were given.`);
  return new TensorBuffer(lengths, type, values ?? allocate(type, size));
});

/** `x` as a tensor, if its rank is one of `ranks`. */
export function ofRank(x: TensorLike, ...ranks: number[]): Tensor {
  const given = toTensor(x);
  if (ranks.includes(given.rank)) return given;
  throw invalid(`expected rank ${ranks.join(' or ')}, got shape ${show(given.shape)}.`);
}

/** Makes the op `name` for one rank, such as `slice2d`. It passes `fn` the rank, and its own arguments. */
const byRank =
  <A extends unknown[]>(name: string, fn: (rank: number, ...args: A) => Tensor) =>
  (rank: number) =>
    op(`${name}${rank}d`, (...args: A) => fn(rank, ...args));

const sliceOfRank = byRank('slice', (rank, ...[x, begin, size]: Parameters<typeof slice>) =>
  slice(ofRank(x, rank), begin, size),
);
const reverseOfRank = byRank('reverse', (rank, ...[x, axis]: Parameters<typeof reverse>) =>
  reverse(ofRank(x, rank), axis),
);
const concatOfRank = byRank('concat', (rank, ...[tensors, axis]: Parameters<typeof concat>) =>
  ofRank(concat(tensors, axis), rank),
);
const padOfRank = byRank(
  'pad',
  (rank, x: TensorLike, paddings: readonly (number | Shape)[], constantValue?: number) =>
    pad(ofRank(x, rank), (rank > 1 ? paddings : [paddings]) as Shape[], constantValue),
);

/** `slice` for rank 1 only. */
export const slice1d = sliceOfRank(1);
/** `slice` for rank 2 only. */
export const slice2d = sliceOfRank(2);
/** `slice` for rank 3 only. */
export const slice3d = sliceOfRank(3);
/** `slice` for rank 4 only. */
export const slice4d = sliceOfRank(4);

/** `reverse` for rank 1 only. */
export const reverse1d = reverseOfRank(1);
/** `reverse` for rank 2 only. */
export const reverse2d = reverseOfRank(2);
/** `reverse` for rank 3 only. */
export const reverse3d = reverseOfRank(3);
/** `reverse` for rank 4 only. */
export const reverse4d = reverseOfRank(4);

/** `concat` for rank 1 only. */
export const concat1d = concatOfRank(1);
/** `concat` for rank 2 only. */
export const concat2d = concatOfRank(2);
/** `concat` for rank 3 only. */
export const concat3d = concatOfRank(3);
/** `concat` for rank 4 only. */
export const concat4d = concatOfRank(4);

/** `pad` for rank 1 only, with a single pair `[before, after]`. */
export const pad1d = padOfRank(1);
/** `pad` for rank 2 only. */
export const pad2d = padOfRank(2);
/** `pad` for rank 3 only. */
export const pad3d = padOfRank(3);
/** `pad` for rank 4 only. */
export const pad4d = padOfRank(4);

const reshaper = (name: string, rank: number) =>
  op(name, (x: Tensor, ...shape: number[]): Tensor => ofRank(reshape(x, shape), rank));

/** The helpers that are only methods. */
export const helperMethods = {
  /** The one element, at rank 0. */
  asScalar: reshaper('asScalar', 0),
  /** The same as `flatten`. */
  as1D: flatten,
  /** Reshapes to two lengths. */
  as2D: reshaper('as2D', 2),
  /** Reshapes to three lengths. */
  as3D: reshaper('as3D', 3),
  /** Reshapes to four lengths. */
  as4D: reshaper('as4D', 4),
  /** Reshapes to five lengths. */
  as5D: reshaper('as5D', 5),
  /** Reshapes to the shape of `other`. */
  reshapeAs: op('reshapeAs', (x: Tensor, other: TensorLike): Tensor => reshape(x, toTensor(other).shape)),
  /** The same as `cast`. */
  asType: cast,
  /** Casts to float32. */
  toFloat: (x: Tensor): Tensor => cast(x, 'float32'),
  /** Casts to int32. */
  toInt: (x: Tensor): Tensor => cast(x, 'int32'),
  /** Casts to bool. */
  toBool: (x: Tensor): Tensor => cast(x, 'bool'),
  /** A `TensorBuffer` with a copy of the values. */
  buffer: async (x: Tensor): Promise<TensorBuffer> => buffer(x.shape, x.dtype, await x.data()),
  /** Like `buffer`, where the values can be had without waiting. */
  bufferSync: (x: Tensor): TensorBuffer => buffer(x.shape, x.dtype, x.dataSync()),
  variable,
  resizeBilinear,
  resizeNearestNeighbor,
};

/** TensorFlow.js's name for `DType`. */
export type DataType = DType;
/** Any tensor: types do not track the rank. */
export type Scalar = Tensor;
/** Any tensor: types do not track the rank. */
export type Tensor1D = Tensor;
/** Any tensor: types do not track the rank. */
export type Tensor2D = Tensor;
/** Any tensor: types do not track the rank. */
export type Tensor3D = Tensor;
/** Any tensor: types do not track the rank. */
export type Tensor4D = Tensor;
/** Any tensor: types do not track the rank. */
export type Tensor5D = Tensor;
