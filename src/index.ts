/** The public API of tensorweft. Whatever is exported here is kept working in every later release. */
import './methods.js';

export type { KernelRecord } from './backend/activity.js';
export type { BackendName } from './backend/backend.js';
export type { TuningName } from './backend/webgpu/tuning.js';
export type { DType, TypedArray } from './core/dtype.js';
export type { HostValues, NestedArray } from './core/host-values.js';
export type { Axes, Shape } from './core/shape.js';
export { type PrintOptions, setPrintOptions } from './display/options.js';
export { format, print } from './display/print.js';
export { type Profile, profile } from './display/profile.js';
export type { IndexItem, Slice } from './indexing/items.js';
export { scatterND } from './indexing/scatter.js';
export { addN, type NanToNumOptions } from './ops/arithmetic.js';
export {
  eye,
  fill,
  linspace,
  type MeshgridOptions,
  meshgrid,
  ones,
  range,
  scalar,
  tensor,
  tensor1d,
  tensor2d,
  tensor3d,
  tensor4d,
  tensor5d,
  tensor6d,
  zeros,
} from './ops/creation.js';
export * from './ops/index.js';
export { columnStack, concat, stack } from './ops/joining.js';
export { type IsCloseOptions, where } from './ops/logic.js';
export type { RecurrenceOptions } from './ops/scans.js';
export type { NormOrder } from './ops/statistics.js';
export { getBackend, getDevice, type ReadyOptions, ready, setBackend } from './runtime/backends.js';
export * as sparse from './sparse/index.js';
export { SparseTensor, sparseTensor } from './sparse/sparse-tensor.js';
export { dispose, evaluate, keep, type MemoryInfo, memory, tidy } from './tensor/memory.js';
export { Tensor, type TensorLike } from './tensor/tensor.js';
