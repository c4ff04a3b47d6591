/** The ops whose first argument is a tensor. Each is exported as a function, and installed as a method. */
export { at, stridedSlice } from '../indexing/at.js';
export { gather, gatherND } from '../indexing/gather.js';
export * from './activation.js';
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
} from './arithmetic.js';
export { cast, clone, diag, oneHot, onesLike, zerosLike } from './creation.js';
export {
  bitwiseAnd,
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
} from './logic.js';
export * from './math.js';
export { all, any, argMax, argMin, countNonzero, max, min, prod, sum } from './reduction.js';
export { cumprod, cumsum, linearRecurrence } from './scans.js';
export {
  logSoftmax,
  logSumExp,
  mean,
  moments,
  nanMax,
  nanMean,
  nanMin,
  nanStd,
  nanSum,
  norm,
  softmax,
  std,
  variance,
} from './statistics.js';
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
} from './views.js';
