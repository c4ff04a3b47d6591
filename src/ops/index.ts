/** The ops whose first argument is a tensor. Each is exported as a function, and installed as a method. */

export {
  conv1d,
  conv2d,
  conv2dTranspose,
  depthwiseConv2d,
  separableConv2d,
} from './convolution/convolutions.js';
export { avgPool, maxPool, pool } from './convolution/pooling.js';
export { cast, clone, diag, fullLike, oneHot, onesLike, zerosLike } from './creation/creation.js';
export { insert, insertAlongAxis, insertAt, remove } from './editing/insert.js';
export { repeat, repeatAsync } from './editing/repeat.js';
export { at, stridedSlice } from './indexing/at.js';
export { unravelIndex } from './indexing/coordinates.js';
export { gather, gatherND } from './indexing/gather.js';
export { argwhere, atAsync, booleanMask, booleanMaskAsync, whereAsync } from './indexing/masks.js';
export { diff, mirrorPad, pad, roll } from './indexing/pad.js';
export {
  tensorScatterAdd,
  tensorScatterMax,
  tensorScatterMin,
  tensorScatterUpdate,
} from './indexing/scatter.js';
export {
  unsortedSegmentMax,
  unsortedSegmentMean,
  unsortedSegmentMin,
  unsortedSegmentSum,
} from './indexing/segments.js';
export { putAlongAxis, take, takeAlongAxis } from './indexing/take.js';
export { withItems as with } from './indexing/write.js';
export { gradient, polyval, trapezoid } from './linalg/calculus.js';
export { average, corrcoef, cov } from './linalg/covariance.js';
export { dot, matMul, outerProduct } from './linalg/matmul.js';
export { cross, kron, tensordot, vecdot } from './linalg/products.js';
export { trace, tril, triu } from './linalg/triangles.js';
export * from './math/activation.js';
export {
  abs,
  add,
  ceil,
  clipByValue,
  div,
  divNoNan,
  floor,
  floorDiv,
  maximum,
  minimum,
  mod,
  mul,
  nanToNum,
  neg,
  pow,
  reciprocal,
  round,
  sign,
  square,
  squaredDifference,
  sub,
} from './math/arithmetic.js';
export { angle, conj, imag, real } from './math/complex.js';
export {
  cummax,
  cummin,
  cumprod,
  cumsum,
  cumulativeLogsumexp,
  ewma,
  linearRecurrence,
} from './math/cumulative.js';
export { copySign, nextAfter, signBit, trunc } from './math/float-parts.js';
export {
  allClose,
  bitwiseAnd,
  bitwiseNot,
  bitwiseOr,
  bitwiseXor,
  equal,
  greater,
  greaterEqual,
  isClose,
  isFinite,
  isInf,
  isNaN,
  leftShift,
  less,
  lessEqual,
  logicalAnd,
  logicalNot,
  logicalOr,
  logicalXor,
  notEqual,
  rightShift,
} from './math/logic.js';
export * from './math/math.js';
export * from './math/powers.js';
export { all, any, argMax, argMin, countNonzero, max, min, prod, sum } from './math/reduction.js';
export { norm } from './math/reductions/norms.js';
export { logSoftmax, logSumExp, softmax } from './math/reductions/softmax.js';
export {
  mean,
  moments,
  nanMax,
  nanMean,
  nanMin,
  nanStd,
  nanSum,
  nanVariance,
  std,
  variance,
} from './math/statistics.js';
export { bincount, denseBincount, histogram } from './order/counts.js';
export { unique } from './order/groups.js';
export { interp } from './order/interpolation.js';
export { digitize } from './order/intervals.js';
export { nanArgMax, nanArgMin } from './order/nan-positions.js';
export { median, nanMedian, nanQuantile, quantile } from './order/quantile.js';
export { indexOf, isin, lowerBound, searchSorted, upperBound } from './order/search.js';
export { argsort, sort, topk } from './order/sort.js';
export { matrixRecurrence } from './series/matrix-recurrence.js';
export { rolling } from './series/rolling.js';
export { diagonal, matrixTranspose, rot90 } from './shapes/matrices.js';
export {
  atLeast2d,
  broadcastTo,
  expandDims,
  flatten,
  moveAxis,
  reshape,
  reverse,
  slice,
  split,
  squeeze,
  swapAxes,
  tile,
  transpose,
  unstack,
} from './shapes/views.js';
export { asStrided, slidingWindow } from './shapes/windows.js';
export { convolve, correlate } from './spectral/convolve.js';
export {
  fft,
  fft2,
  fftn,
  fftShift,
  hfft,
  ifft,
  ifft2,
  ifftn,
  ifftShift,
  ihfft,
  irfft,
  irfftn,
  rfft,
  rfftn,
} from './spectral/fft.js';
