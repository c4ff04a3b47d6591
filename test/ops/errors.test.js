import * as tf from 'tensorweft';
import { expect, test } from 'vitest';

const x = tf.ones([3, 4]);

test.each([
  [
    () => x.sub(tf.ones([3])),
    "sub: shapes [3, 4] and [3] do not broadcast (4 vs 3 on the last axis). For one value per row, use b.at(':, None').",
  ],
  [() => x.squaredDifference([1, 2]), /^squaredDifference: shapes \[3, 4\] and \[2\]/],
  [() => tf.where([true, false], x, 0), /^where: shapes \[2\], \[3, 4\] and \[\]/],
  [() => x.add(x.data()), /^add: .*await/],
  [() => x.add('1'), /^add: expected a tensor.*got '1'/],
  [() => x.add(), /^add: .*got undefined/],
  [() => tf.ones([1], 'int32').add(tf.ones([1], 'uint32')), /^add: .*int32 and uint32.*cast/],
  [() => x.bitwiseAnd(1), /^bitwiseAnd: .*integers.*float32/],
  [() => x.clipByValue(2, 1), /^clipByValue: .*2 and 1/],
  [() => tf.tensor([[1, 2], [3]]), /^tensor: .*at \[1\] has length 1.*length 2/],
  [() => tf.tensor([1, [2]]), /^tensor: the entry at \[1\] is an array/],
  [() => tf.tensor([[1, null]]), /^tensor: the entry at \[0, 1\] .*null/],
  [() => tf.tensor([x, x]), /^tensor: .*use stack/],
  [() => tf.tensor([1, 2, 3], [2, 2]), /^tensor: shape \[2, 2\] holds 4 values, but 3/],
  [
    () =>
      tf.tensor(
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
        [3, 2],
      ),
    /^tensor: .*nested as \[2, 3\]/,
  ],
  [() => tf.tensor([0, 256], null, 'uint8'), /^tensor: the value 256 at \[1\] does not fit uint8/],
  [() => tf.tensor([1.5], null, 'int32'), /^tensor: the value 1.5 .*int32/],
  [() => tf.tensor(new BigInt64Array([2n ** 40n])), /^tensor: the value 1099511627776 .*int32/],
  [() => tf.tensor([1], null, 'float128'), /^tensor: dtype must be one of .*'float128'/],
  [() => tf.tensor2d([1, 2]), /^tensor2d: .*rank 2.*need a shape/],
  [() => tf.fill([2], -1, 'uint32'), /^fill: the value -1 does not fit uint32/],
  [() => tf.zeros([2, -1]), /^zeros: shape must be .*\[2, -1\]/],
  [() => tf.zeros([1e6, 1e6]), /^zeros: .*\[1000000, 1000000\].*3.638 TiB/],
  [() => tf.range(0, 1, 0), /^range: step must not be 0/],
  [() => tf.range(0, 300, 1, 'uint8'), /^range: the value 299 does not fit uint8/],
  [() => x.sum(2), /^sum: axis 2 is out of range for shape \[3, 4\]: it must be from -2 to 1/],
  [() => x.mean([0, -2]), /^mean: the axes \[0, -2\] name one axis twice/],
  [() => x.sum({ axis: 0 }), /^sum: axis must be an integer/],
  [() => x.cumsum(0, { reverse: true }), /^cumsum: exclusive must be true or false/],
  [() => x.norm(2, [0, 1]), /^norm: over two axes/],
  [() => x.reshape([5, -1]), /^reshape: shape \[3, 4\] has 12 elements.*\[5, -1\]/],
  [() => x.transpose([0]), /^transpose: .*\[3, 4\], got \[0\]/],
  [() => x.squeeze(0), /^squeeze: axis 0 .*length 3/],
  [() => x.broadcastTo([3, 5]), /^broadcastTo: shape \[3, 4\] .*\[3, 5\]/],
  [() => x.slice([2, 0], [2, 1]), /^slice: .*past the end of axis 0/],
  [() => x.split(2), /^split: 2 equal parts .*length 3/],
  [() => x.split([1, 1]), /^split: the sizes \[1, 1\]/],
  [() => tf.concat([x, tf.ones([3, 5])]), /^concat: .*\[3, 4\] and tensor 1 has \[3, 5\]/],
  [() => tf.stack([]), /^stack: .*at least one/],
  [() => x.gather(tf.ones([1])), /^gather: indices must be integers.*float32.*cast/],
  [() => x.gather([0.5]), /^gather: indices must be integers, got 0.5/],
  [() => x.gather([[0], [1]], 1, 1), /^gather: with batchDims 1.*\[3, 4\].*\[2, 1\]/],
  [() => x.gatherND([[0, 0, 0]]), /^gatherND: .*3 coordinates.*only 2 axes/],
  [() => tf.scatterND([[0]], [1, 2], [3]), /^scatterND: .*need updates of shape \[1\], got \[2\]/],
  [
    () => tf.linearRecurrence(1, x, { initial: [1, 2, 3] }),
    /^linearRecurrence: initial has shape \[3\].*\[4\]/,
  ],
  [() => tf.linearRecurrence(1, x, { inital: 0 }), /^linearRecurrence: there is no option 'inital'/],
  [
    () => tf.sparseTensor([[0, 0]], [1, 2], [2, 2]),
    /^sparseTensor: .*indices of shape \[2, 2\], got \[1, 2\]/,
  ],
  [() => tf.sparseTensor([[0, 0]], [1], [1e6, 1e6]).toDense(), /^sparse.toDense: .*3.638 TiB/],
  [() => tf.sparse.toDense(x), /^sparse.toDense: expected a sparse tensor/],
  [() => tf.setPrintOptions({ precision: -1 }), /^setPrintOptions: precision must be at least 0/],
  [() => tf.tidy(async () => {}), /^tidy: .*async/],
])('throws $1', (call, message) => expect(call).toThrow(message));

test.each([
  [() => x.item(), /^item: .*\[3, 4\]/],
  [() => tf.setBackend('webgl'), /^setBackend: .*'webgl'/],
  [() => tf.ready({ device: {} }), /^ready: device must be a GPUDevice/],
  [() => tf.ready({ tuning: 'fast' }), /^ready: tuning must be one of/],
])('rejects with $1', (call, message) => expect(call()).rejects.toThrow(message));
