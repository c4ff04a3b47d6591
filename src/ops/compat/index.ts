/** What only code ported from TensorFlow.js needs. */
import { confusionMatrix, euclideanNorm, inTopKAsync, movingAverage, setdiff1dAsync } from './measures.js';

export { buffer, TensorBuffer } from './buffer.js';
export * from './random.js';
export {
  concat1d,
  concat2d,
  concat3d,
  concat4d,
  pad1d,
  pad2d,
  pad3d,
  pad4d,
  reverse1d,
  reverse2d,
  reverse3d,
  reverse4d,
  type Scalar,
  slice1d,
  slice2d,
  slice3d,
  slice4d,
  type Tensor1D,
  type Tensor2D,
  type Tensor3D,
  type Tensor4D,
  type Tensor5D,
} from './ranks.js';
export * from './shapes.js';
export type { DataType } from './shorthands.js';
export { euclideanNorm, inTopKAsync, movingAverage, setdiff1dAsync };

/** TensorFlow.js's namespace `math`. */
export const math = { confusionMatrix };
