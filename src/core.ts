/// <reference lib="esnext.disposable" preserve="true" />
/** `tensorweft/core`: the public API, with no op installed as a method. Whatever is exported here is kept working in every later release. */
import './methods/properties.js';
import './primitives/compiled-later.js';

export type { KernelRecord } from './engine/backends/activity.js';
export type { BackendName } from './engine/backends/backend.js';
export type { ArrayOf, DType, TypedArray } from './engine/basics/dtype.js';
export type { HostValues, NestedArray } from './engine/basics/host-values.js';
export type { Axes, Shape } from './engine/basics/shape.js';
export type { TuningName } from './engine/basics/tuning.js';
export { getBackend, getDevice, type ReadyOptions, ready, setBackend } from './engine/runtime/backends.js';
export type { BufferOptions } from './engine/runtime/hand-over.js';
export { dispose, evaluate, keep, type MemoryInfo, memory, tidy } from './engine/tensor/memory.js';
export { Rank } from './engine/tensor/rank.js';
export { Tensor, type TensorJSON, type TensorLike } from './engine/tensor/tensor.js';
export type { NamedReductionOptions } from './kinds/named/compute.js';
export type { Label, LabelItem, LabelRange } from './kinds/named/labels.js';
export { NamedTensor, named } from './kinds/named/named-tensor.js';
export type { SelectOptions } from './kinds/named/select.js';
export * as ragged from './kinds/ragged/index.js';
export type { PaddingOptions } from './kinds/ragged/ops.js';
export { RaggedTensor } from './kinds/ragged/ragged-tensor.js';
export type { Compressed } from './kinds/sparse/compressed.js';
export type { CGOptions, CGResult } from './kinds/sparse/conjugate-gradients.js';
export { sparseTensor } from './kinds/sparse/construct.js';
export { sparseToDense } from './kinds/sparse/dense.js';
export type { SparseEyeOptions } from './kinds/sparse/diagonals.js';
export * as sparse from './kinds/sparse/index.js';
export type { CoalesceOptions } from './kinds/sparse/order.js';
export type { EmbeddingOptions } from './kinds/sparse/segments.js';
export { SparseTensor } from './kinds/sparse/sparse-tensor.js';
export { Variable, variable } from './kinds/variable/variable.js';
export * as browser from './ops/browser/index.js';
export * from './ops/compat/index.js';
export type { DimRoundingMode, WindowPadding } from './ops/convolution/arguments.js';
export { fromBytes } from './ops/creation/bytes.js';
export {
  eye,
  fill,
  linspace,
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
} from './ops/creation/creation.js';
export { canCast, type DTypeFamily, isDType, resultType } from './ops/creation/dtypes.js';
export type { BufferValues } from './ops/creation/from-buffer.js';
export { type LogspaceOptions, logspace, type MeshgridOptions, meshgrid } from './ops/creation/grids.js';
export { type FloatInfo, finfo, type IntegerInfo, iinfo } from './ops/creation/limits.js';
export type { EighOptions } from './ops/decompositions/eigh.js';
export type { LeastSquaresOptions } from './ops/decompositions/least-squares.js';
export { type PolyfitOptions, polyfit } from './ops/decompositions/polyfit.js';
export type { GramSchmidt } from './ops/decompositions/qr.js';
export type { MatrixRankOptions, SvdOptions } from './ops/decompositions/svd.js';
export * as image from './ops/image/index.js';
export * from './ops/index.js';
export { ix, ravelMultiIndex } from './ops/indexing/coordinates.js';
export type { IndexItem, Slice } from './ops/indexing/items.js';
export type { Paddings } from './ops/indexing/pad.js';
export { scatterND } from './ops/indexing/scatter.js';
export { choose, type TakeOptions } from './ops/indexing/take.js';
export type { WriteOptions } from './ops/indexing/write.js';
export type { GradientOptions, TrapezoidOptions } from './ops/linalg/calculus.js';
export type { CorrelationOptions, CovarianceOptions } from './ops/linalg/covariance.js';
export { einsum } from './ops/linalg/einsum.js';
export * as linalg from './ops/linalg.js';
export { addN, type NanToNumOptions } from './ops/math/arithmetic.js';
export { complex } from './ops/math/complex.js';
export type { EwmaOptions, RecurrenceOptions } from './ops/math/cumulative.js';
export { type IsCloseOptions, where } from './ops/math/logic.js';
export type { NormOrder } from './ops/math/reductions/norms.js';
export type { SpreadOptions } from './ops/math/statistics.js';
export type { Unique, UniqueOptions } from './ops/order/groups.js';
export type { InterpOptions } from './ops/order/interpolation.js';
export type { DigitizeOptions } from './ops/order/intervals.js';
export { lexsort, type SortOptions } from './ops/order/sort.js';
export {
  randomNormal,
  randomPermutation,
  randomUniform,
  randomUniformInt,
  type Seed,
  truncatedNormal,
} from './ops/random/random.js';
export { associativeScan, type ScanOptions, scan } from './ops/scans/scan.js';
export type { MatrixRecurrenceOptions } from './ops/series/matrix-recurrence.js';
export type { Rolling, RollingOptions } from './ops/series/rolling.js';
export { columnStack, concat, stack } from './ops/shapes/joining.js';
export { mapFn } from './ops/shapes/map-fn.js';
export { broadcastArrays } from './ops/shapes/views.js';
export type { WindowOptions } from './ops/shapes/windows.js';
export * as signal from './ops/signal.js';
export type { CholeskyOptions, LUResult, SlogdetResult } from './ops/solvers/factors.js';
export type { SolveTriangularOptions } from './ops/solvers/solve.js';
export type { ConvolveMode, ConvolveOptions } from './ops/spectral/convolve.js';
export {
  type FFTNOptions,
  type FFTNorm,
  type FFTOptions,
  fftFreq,
  type RealFFTOptions,
  rfftFreq,
} from './ops/spectral/fft.js';
export * as spectral from './ops/spectral/namespace.js';
export * from './tools/autodiff/index.js';
export { checkNumerics } from './tools/debug/check-numerics.js';
export { type DebugReport, disableDebugMode, enableDebugMode } from './tools/debug/debug-mode.js';
export { type Description, describe } from './tools/debug/describe.js';
export { type HTMLOptions, toHTML } from './tools/display/html.js';
export { type PrintOptions, setPrintOptions } from './tools/display/options.js';
export { format, print } from './tools/display/print.js';
export { type ExplainedKernel, explain } from './tools/inspect/explain.js';
export { type Profile, profile } from './tools/inspect/profile.js';
export type { KernelDefinition, KernelOp, OutputSpec } from './tools/kernel/definition.js';
export { kernel } from './tools/kernel/kernel.js';
export type { Uniforms } from './tools/kernel/uniforms.js';
