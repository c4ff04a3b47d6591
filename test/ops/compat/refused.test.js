/** Arguments that both libraries refuse. */
import { testRefused } from '../../support/tfjs.js';
import { inputs } from './inputs.js';

testRefused(
  `
  tf.tensor([1, 2, 3], [2, 2]); tf.tensor([[1], [2, 3]]); tf.tensor(null); tf.tensor([1], [1], 'int8'); tf.tensor(v)
  tf.scalar([1]); tf.tensor1d([[1]]); tf.tensor2d([1, 2]); tf.tensor3d([1], [1, 1]); tf.zeros([2.5]); tf.fill([-1], 0)
  tf.range(0, 3, 0); tf.linspace(0, 1, -1); tf.oneHot(v, 3); tf.meshgrid(v, v, {indexing: 'yx'}); v.cast('int8')
  tf.randomUniform([1.5]); tf.randomNormal([1], 0, 1, 'bool'); tf.truncatedNormal([1], 0, 1, 'bool')
  tf.randomStandardNormal([1], 'bool'); tf.randomGamma([1], 1, 1, 'bool'); tf.rand([1], Math.random, 'int8'); tf.rand([1], 4)
  tf.multinomial([1], 2); tf.multinomial(t, 2)
  tf.abs({}); tf.abs('a'); tf.add(v, [1, 2]); tf.less(m, n); v.clipByValue(2, 1); tf.bitwiseAnd(v, v); tf.where(b, n, n)
  tf.addN([]); tf.addN(v); tf.addN([m, v]); tf.addN([v, v.toInt()])
  m.sum(2); m.max(-3); m.mean(0.5); m.argMax(2); m.norm('max'); m.norm(2, [0, 1]); m.euclideanNorm(2)
  m.reshape([5, -1]); m.reshape([-1, -1]); m.squeeze([0]); m.expandDims(3); m.broadcastTo([4]); m.broadcastTo([3, 8])
  m.transpose([0]); m.transpose([0, 2]); m.reverse(2); m.tile([2]); m.slice([0, 2], [1, 3]); m.slice(-1)
  m.stridedSlice([0], [1], [0]); m.stridedSlice([0, 0], [1, 1], [1, 1], 0, 0, 3)
  tf.concat([]); tf.concat([m, n]); tf.concat([m, v]); tf.stack([]); tf.stack([m, n]); tf.stack([v, v], 2)
  m.split(2); m.split([1, 1]); m.split([-1, -1]); m.unstack(2)
  v.mirrorPad([[4, 0]], 'reflect'); v.mirrorPad([[1, 1]], 'wrap'); m.mirrorPad([[1, 1]], 'reflect')
  m.gather([3]); m.gather([-1]); m.gather(v); m.gather([0], 2); m.gather([[0]], 1, 1); tf.gatherND(m, [[0, 0, 0]]); tf.gatherND(m, [[3, 0]])
  tf.scatterND([[0]], [1, 2], [2]); tf.scatterND([[2]], [1], [2]); tf.scatterND(v, v, [9]); tf.tensorScatterUpdate(v, [[0]], [1, 2])
  tf.sparseToDense([0, 1], [1, 2, 3], [2]); tf.sparseToDense([[0, 0]], [1], [2])
  v.unsortedSegmentSum([0, 0, 0, 0], 1.5); v.unsortedSegmentSum(v, 2); tf.booleanMaskAsync(m, b); tf.booleanMaskAsync(v, true); tf.booleanMaskAsync(v, v)
  v.topk(5); v.topk(-1); tf.topk(1); tf.unique(1); tf.searchSorted(m, n); tf.bincount(v, [], 2); tf.bincount(n, [1], 2); tf.bincount(n, [], -1)
  tf.denseBincount(t.toInt().abs(), [], 2); tf.denseBincount(n, [1], 2); tf.denseBincount(m, [], 2)
  m.matMul(m); t.dot(v); v.dot([1]); tf.outerProduct(m, v); tf.einsum('ij,j->i', m); tf.einsum('ij,i->j', m, v)
  tf.linalg.bandPart(v, 0, 0); tf.linalg.bandPart(m, 4, 0); tf.linalg.bandPart(m, 0, 0.5)
  tf.inTopKAsync(m, [0]); tf.inTopKAsync(m, [0, 0, 0], 0); tf.inTopKAsync(m, [0, 0, 0], 5); tf.inTopKAsync(v, 0)
  tf.setdiff1dAsync(m, v); tf.setdiff1dAsync(v, m); tf.math.confusionMatrix([0], [0, 1], 2); tf.math.confusionMatrix([0], [0], 0); tf.math.confusionMatrix(n, n, 8)
  tf.movingAverage(m, v, 0.5, 1); tf.movingAverage(v, v, 0.5); tf.ensureShape(m, [3, 3]); tf.ensureShape(m, [3])
  tf.broadcastArgs([2], [3]); tf.broadcastArgs(n, [1])
  q.spaceToBatchND([2, 2], [[0, 0], [0, 0]]); q.spaceToBatchND([1, 1], [[0, 0]]); v.spaceToBatchND([1], [[0, 0]])
  q.batchToSpaceND([3], [[0, 0]]); q.batchToSpaceND([2], [[0, 0], [0, 0]]); q.depthToSpace(1); q.depthToSpace(3)
  tf.slice1d(m, 0, 1); tf.slice3d(m, [0, 0], [1, 1]); tf.reverse2d(v); tf.pad1d(v, [1]); tf.pad2d(m, [[1, 1]])
  v.asScalar(); m.as2D(5, 2); m.reshapeAs(v); tf.buffer([1.5]); tf.buffer([2], 'float32', new Float32Array(3))
  tf.buffer([2, 2]).get(0, 2); tf.buffer([2, 2]).set(1, 0); tf.variable(v).assign(m); tf.variable(v).assign(v.toInt())
  `
    .trim()
    .split(/\s*[;\n]\s*/),
  inputs,
);
