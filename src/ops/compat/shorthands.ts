/** TensorFlow.js's short names, for reshapes and casts above all. */
import type { DType } from '../../engine/basics/dtype.js';
import { op } from '../../engine/tensor/op.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { cast } from '../creation/creation.js';
import { resizeBilinear, resizeNearestNeighbor } from '../image/sampling.js';
import { toTensor } from '../operands.js';
import { flatten, reshape } from '../shapes/views.js';
import { buffer, type TensorBuffer } from './buffer.js';
import { ofRank } from './ranks.js';

const reshaper = (name: string, rank: number) =>
  op(name, (x: Tensor, ...shape: number[]): Tensor => ofRank(reshape(x, shape), rank));

/** Those that are methods. */
export const shorthands = {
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
  resizeBilinear,
  resizeNearestNeighbor,
};

/** TensorFlow.js's name for `DType`. */
export type DataType = DType;
