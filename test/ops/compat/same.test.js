/** Code that must give the same results after a change of import. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { testSame, tfjs } from '../../support/tfjs.js';
import { inputs } from './inputs.js';

const words = (text) => text.trim().split(/\s+/);
const lines = (text) => text.trim().split(/\s*\n\s*/);

/** Several calls in one kernel, since compiling is what takes the time. */
const together = (names, call) =>
  Array.from(
    { length: Math.ceil(names.length / 6) },
    (_, i) =>
      `tf.stack([${names
        .slice(6 * i, 6 * i + 6)
        .map(call)
        .join(', ')}])`,
  );

const UNARY =
  words(`abs acos asin asinh atan atanh ceil cos cosh elu erf exp expm1 floor leakyRelu log log1p logSigmoid neg
  reciprocal relu relu6 round rsqrt selu sigmoid sign sin sinh softplus sqrt square step tan tanh acosh`);
const BINARY = words('add sub mul div divNoNan maximum minimum mod pow squaredDifference atan2 prelu');
const COMPARISONS = words('equal notEqual less lessEqual greater greaterEqual');
const REDUCTIONS = words('sum prod mean min max logSumExp euclideanNorm');

testSame(
  [
    ...together(UNARY, (name) => `tf.${name}([-2.5, -0.5, 0.25, 0.75, 7])`),
    ...together(BINARY, (name) => `tf.${name}([[-3], [2.5]], [2, -4, 2.5])`),
    ...together(COMPARISONS, (name) => `v.${name}(2.5)`),
    ...together(words('isNaN isInf isFinite'), (name) => `tf.${name}([1, NaN, -Infinity])`),
    ...together(words('logicalAnd logicalOr logicalXor'), (name) => `b.${name}([[true], [false]])`),
    ...together(REDUCTIONS, (name) => `m.${name}()`),
    ...together(REDUCTIONS, (name) => `tf.${name}(t, [0, -1], true)`),
    ...lines(`
      [tf.tensor([1, 2, 3, 4], [2, 2], 'int32'), tf.tensor([2, 0], undefined, 'bool'), tf.tensor([]), tf.scalar(true)]
      [tf.tensor1d([1, 2], 'int32'), tf.tensor2d([[1], [2]]), tf.tensor3d([1, 2], [1, 2, 1]), tf.tensor6d([1], [1, 1, 1, 1, 1, 1])]
      [tf.zeros([2]), tf.ones([1, 2], 'bool'), tf.fill([2], 3), tf.fill([2], true), n.zerosLike(), tf.onesLike([[4]])]
      [tf.range(0, 3), tf.range(3, 0), tf.range(9, 0, -4, 'int32'), tf.range(0, 4, -1), tf.range(0, 1, 0.25)]
      [tf.linspace(1, 2, 5), tf.linspace(3, 9, 1), tf.eye(2), tf.eye(2, 3, [2], 'int32'), tf.diag([[1, 2]])]
      [tf.oneHot([0, 2, -1], 3), tf.oneHot(1, 2, 5, -5, 'float32'), n.oneHot(4)]
      [...tf.meshgrid([1, 2], [3, 4, 5]), ...tf.meshgrid([1, 2], [3], {indexing: 'ij'}), ...tf.meshgrid(v), ...tf.meshgrid()]
      [tf.clone([1]), tf.cast([1.9, -1.9], 'int32'), tf.variable(v, false, undefined, 'int32'), v.variable().trainable]
      [tf.addN([v, [1, 2, 3, 4], v]), tf.clipByValue([-3, 1, 5], 0, 2), n.clipByValue(1, 2), v.leakyRelu(0.1), v.step(-1)]
      [n.add(n), n.mul(v.slice(0, 3)), n.floorDiv(tf.scalar(-2, 'int32')), n.neg(), n.relu(), tf.bitwiseAnd(n, n.reverse())]
      [tf.logicalNot([1, 0]), tf.where([true, false], [1, 2], [3, 4]), v.where(b, 0), tf.where(b, m, v), tf.divNoNan([1], [0])]
      [tf.all([[1, 0], [1, 1]], 1), b.any(), b.all(0, true), b.sum(), n.sum(0), n.mean(), tf.sum([[1, 2]], null, true), m.sum([])]
      [m.argMax(), m.argMin(-1), tf.argMax([1, 5, 5]), m.softmax(), tf.logSoftmax([1, 2])]
      tf.moments([[1, 2], [4, 8]], 0)
      [m.norm(), v.norm(1), m.norm(Infinity, 1, true), m.norm(1, [0, 1]), m.norm('fro', [0, 1]), tf.norm([3, -4], 2), tf.norm(-2)]
      [m.cumsum(), m.cumsum(1, true, true), tf.cumprod([1, 2, 3], 0, true), n.cumprod(1)]
      [tf.reshape([1, 2], [-1, 1]), m.expandDims(), m.expandDims(-1), q.squeeze(), q.squeeze([1]), tf.broadcastTo([1], [2, 2])]
      [t.transpose(), t.transpose([1, 0, 2]), m.reverse(), m.reverse(-1), m.reverse([]), tf.tile([[1, 2]], [2, 2]), t.flatten()]
      [t.slice(1), t.slice([0, 1], [1]), t.slice([0, 1, 1], [-1, 2, -1]), tf.slice([1, 2, 3], 1, 1)]
      [t.stridedSlice([0, 2, 3], [2, 0, 0], [1, -1, -2]), t.stridedSlice([1, 1], [2, 2], [1, 1], 2, 0, 0, 0, 1)]
      [t.stridedSlice([0, 1], [0, 3], [1, 1], 0, 0, 1), tf.stridedSlice([1, 2, 3], [0, 1], [0, 0], [1, 1], 0, 2, 0, 1)]
      [tf.concat([[1], [2, 3]]), m.concat(m, -1), v.concat([v, [1]]), tf.stack([[1, 2], [3, 4]], 1), v.stack(v), v.stack([v, v], -1)]
      [...m.split(2, 1), ...tf.split([1, 2, 3], [1, -1]), ...m.unstack(), ...tf.unstack([[1, 2]], -1)]
      [m.pad([[1, 0], [0, 2]]), tf.pad([1], [[1, 1]], 7), v.mirrorPad([[2, 1]], 'reflect'), tf.mirrorPad([1, 2], [[2, 1]], 'symmetric')]
      [m.gather([2, 0]), m.gather([[1], [3]], -1), m.gather(1), m.gather([[0], [3], [1]], 1, 1), tf.gatherND([[1, 2], [3, 4]], [[1, 0]])]
      [tf.scatterND([[1], [1], [0]], [1, 2, 3], [3]), tf.scatterND([1], [[1, 2]], [2, 2]), tf.tensorScatterUpdate([1, 2], [[1]], [9])]
      [tf.sparseToDense([[0, 1], [1, 0]], [5, 6], [2, 2], -1), tf.sparseToDense([0, 2], 4, [3]), tf.sparseToDense(1, 4, [3])]
      [m.unsortedSegmentSum([1, -1, 1], 3), await tf.sparse.sparseSegmentSum(m, [0, 2], [0, 2]), await tf.sparse.sparseSegmentMean(m, [0, 1], [0, 0])]
      [await tf.booleanMaskAsync(m, b, 1), await tf.booleanMaskAsync([1, 2], [0, 1]), await tf.whereAsync([[true, false], [true, true]])]
      m.topk()
      tf.topk([1, 5, 5, 2], 3)
      [tf.searchSorted([[1, 2, 2], [0, 5, 9]], [[2], [6]], 'right'), tf.lowerBound([[1, 2]], [[2]]), tf.upperBound([[1, 2]], [[2]])]
      [(await n.unique(1)).values, (await tf.unique([4, 1, 4])).indices]
      [tf.bincount(n.flatten(), [], 4), tf.bincount(n.flatten(), [1, 2, 3, 4, 5, 6], 4)]
      [tf.denseBincount(n, [], 4), tf.denseBincount(n, [[1, 2, 3], [4, 5, 6]], 3), tf.denseBincount(n.mod(n.slice([1, 1], [1, 1])), [], 2, true), tf.denseBincount(n.flatten(), [], 4)]
      [m.matMul(m, true), m.matMul(t, false, true), tf.dot([1, 2], [3, 4]), m.dot(v), tf.outerProduct([1, 2], [3]), tf.einsum('ij,j->i', m, v)]
      [tf.linalg.bandPart(t, 1, 0), tf.linalg.bandPart(n, -1, 1), tf.linalg.bandPart(m, tf.scalar(0, 'int32'), tf.scalar(-1, 'int32'))]
      [await tf.inTopKAsync(m, [0, 3, 9]), await tf.inTopKAsync([[1, 1, 0], [1, 1, 2]], [1, 1], 2)]
      tf.setdiff1dAsync([5, 1, 5, 2, 3], [3, 1])
      tf.setdiff1dAsync(v, v)
      [tf.math.confusionMatrix([0, 1, 1, 2], [0, 2, 2, 2], 3), tf.math.confusionMatrix(n.flatten(), n.flatten().reverse(), 8)]
      [tf.movingAverage(v, [1, 2, 3, 4], 0.75, 3), tf.movingAverage([1], [3], tf.scalar(0.5), null, false)]
      [tf.ensureShape(m, [null, 4]), tf.broadcastArgs([3, 1, 0], [5, 1, 4, 1]), tf.broadcastArgs(tf.tensor1d([], 'int32'), [2])]
      [q.spaceToBatchND([2, 2], [[1, 0], [2, 1]]), tf.spaceToBatchND([[1, 2, 3, 4]], [2], [[0, 0]])]
      [q.batchToSpaceND([2, 2], [[0, 1], [2, 1]]), q.batchToSpaceND([2], [[0, 0]]), q.depthToSpace(2)]
      [tf.rand([2, 2], ((i) => () => i++)(1.5)), tf.rand([2], () => 2.5, 'int32'), tf.rand([1], () => 1, 'bool')]
      [tf.slice1d([1, 2, 3], 1, 2), tf.slice2d(m, [1, 1], [2, 2]), tf.slice3d(t, [1, 1, 1], [1, 2, 1]), tf.slice4d(q, [1, 0, 1, 2], [1, 1, 2, 2])]
      [tf.concat1d([v, [1]]), tf.concat2d([m, m], 1), tf.concat3d([t, t], 2), tf.concat4d([q, q], 1)]
      [tf.pad1d([1], [1, 2], 5), tf.pad2d(m, [[1, 0], [0, 1]]), tf.pad3d(t, [[1, 0], [0, 0], [0, 1]], 2), tf.pad4d(q, [[0, 0], [1, 0], [0, 0], [0, 0]])]
      [tf.reverse1d([1, 2]), tf.reverse2d(m), tf.reverse3d(t, [0, 2]), tf.reverse4d(q, -1)]
      [v.slice(1, 1).asScalar(), t.as1D(), t.as2D(-1, 2), m.as3D(2, 2, 3), m.as4D(1, 2, 2, 3), m.as5D(1, 1, 2, 2, 3), n.reshapeAs(n.transpose())]
      [n.toFloat(), v.toInt(), n.toBool(), b.asType('int32')]
      [m.bufferSync().toTensor(), (await n.buffer()).get(1, 2), tf.scalar(4).bufferSync().get(), t.bufferSync().indexToLoc(17), t.bufferSync().locToIndex([1, 0, 3])]
      ((x) => (x.set(5, 1, 0), [x.toTensor(), x.values, x.shape, x.rank, x.size, x.dtype]))(tf.buffer([2, 2], 'int32'))
      ((x) => (x.set(true, 1), x.toTensor()))(tf.buffer([2], 'bool'))
      ((values) => (tf.buffer([2], undefined, values).set(0.5, 1), [values]))(new Float32Array(2))
    `),
  ],
  inputs,
);

const NOT_OURS = /batchNorm|localResponse|dilation|dataToGPU|bytes|throwIfDisposed|rank/i;

test("a tensor has all of TensorFlow.js's methods, but for those of layers", () => {
  const names = Object.getOwnPropertyNames(tfjs.Tensor.prototype).filter((name) => !NOT_OURS.test(name));
  expect(names).toContain('euclideanNorm');
  expect(names.filter((name) => !(name in tf.Tensor.prototype))).toEqual([]);
});
