/// <reference lib="esnext.disposable" preserve="true" />
/** The public API of tensorweft. Whatever is exported here is kept working in every later release. */
import './methods.js';

export * from './autodiff/index.js';
export type { KernelRecord } from './backend/activity.js';
export type { BackendName } from './backend/backend.js';
export type { TuningName } from './backend/webgpu/tuning.js';
export * as browser from './browser/index.js';
export * from './compat/index.js';
export type { DType, TypedArray } from './core/dtype.js';
export type { HostValues, NestedArray } from './core/host-values.js';
export type { Axes, Shape } from './core/shape.js';
export * from './display/index.js';
export * as image from './image/index.js';
export { ix, ravelMultiIndex } from './indexing/coordinates.js';
export type { IndexItem, Slice } from './indexing/items.js';
export type { Paddings } from './indexing/pad.js';
export { scatterND } from './indexing/scatter.js';
export { choose, type TakeOptions } from './indexing/take.js';
export { Variable, variable } from './indexing/variable.js';
export type { WriteOptions } from './indexing/write.js';
export { type ExplainedKernel, explain } from './inspect/explain.js';
export { type Profile, profile } from './inspect/profile.js';
export type { KernelDefinition, KernelOp, OutputSpec } from './kernel/definition.js';
export { kernel } from './kernel/kernel.js';
export type { Uniforms } from './kernel/uniforms.js';
export type { Label, LabelItem, LabelRange } from './named/labels.js';
export { NamedTensor, named } from './named/named-tensor.js';
export type { SelectOptions } from './named/select.js';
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
export { mapFn } from './ops/map-fn.js';
export {
  randomNormal,
  randomPermutation,
  randomUniform,
  randomUniformInt,
  type Seed,
  truncatedNormal,
} from './ops/random.js';
export type { RecurrenceOptions } from './ops/scans.js';
export type { NormOrder } from './ops/statistics.js';
export type { WindowOptions } from './ops/windows.js';
export type { Unique, UniqueOptions } from './order/groups.js';
export { lexsort, type SortOptions } from './order/sort.js';
export { einsum } from './products/einsum.js';
export * as ragged from './ragged/index.js';
export type { PaddingOptions } from './ragged/ops.js';
export { RaggedTensor } from './ragged/ragged-tensor.js';
export { getBackend, getDevice, type ReadyOptions, ready, setBackend } from './runtime/backends.js';
export type { BufferOptions, BufferValues } from './runtime/hand-over.js';
export { associativeScan, type ScanOptions, scan } from './scans/scan.js';
export type { Compressed } from './sparse/compressed.js';
export { sparseTensor } from './sparse/construct.js';
export { sparseToDense } from './sparse/dense.js';
export * as sparse from './sparse/index.js';
export type { CoalesceOptions } from './sparse/order.js';
export type { EmbeddingOptions } from './sparse/segments.js';
export { SparseTensor } from './sparse/sparse-tensor.js';
export { dispose, evaluate, keep, type MemoryInfo, memory, tidy } from './tensor/memory.js';
export { Tensor, type TensorLike } from './tensor/tensor.js';
