/** Convolutions, pooling and their gradients beside TensorFlow.js's CPU backend. */

import { testRefused, testSame } from '../../support/tfjs.js';
import { operand, tensorOf } from '../../support/windows.js';
// It needs TensorFlow.js's flags, so it comes after the library.
import '@tensorflow/tfjs-core/dist/register_all_gradients.js';

const SHAPES = {
  x: [2, 7, 6, 3],
  image: [7, 6, 3],
  planes: [2, 3, 7, 6],
  series: [2, 9, 3],
  small: [2, 4, 3, 2],
  w: [3, 3, 3, 2],
  wide: [2, 3, 3, 2],
  taps: [3, 3, 2],
  point: [1, 1, 6, 5],
};

const inputs = (tf) => ({
  ...Object.fromEntries(
    Object.entries(SHAPES).map(([name, shape], i) => [name, tensorOf(tf, operand(shape, i + 1))]),
  ),
  margins: [
    [0, 0],
    [1, 2],
    [0, 1],
    [0, 0],
  ],
  /** The gradients of `f`, with a different weight on each of its values. */
  slopes: (f, ...args) => {
    const weights = tensorOf(tf, operand(f(...args).shape, 20));
    return tf.grads(f)(args, weights);
  },
});

const lines = (text) => text.trim().split(/\s*[;\n]\s*/);

// Loaded apart from its bundle, the gradient of the cast in its avgPool fails. So the last line calls the kernel.
testSame(
  lines(`
    [x.conv2d(w, 1, 'same'), x.conv2d(wide, [2, 3], 'same'), image.conv2d(wide, 2, 'valid'), x.conv2d(w, 2, margins)]
    ['floor', 'round', 'ceil'].map((mode) => tf.conv2d(x, w, 3, 1, 'NHWC', 1, mode))
    [x.conv2d(wide, 1, 'same', 'NHWC', [3, 2]), x.conv2d(w, 1, 2, undefined, 2), tf.conv2d([[[1], [2]]], [[[[3]], [[4]]]], 1, 'same')]
    [planes.conv2d(w, 2, 'same', 'NCHW'), planes.conv2d(w, 1, [[0, 0], [0, 0], [1, 2], [0, 1]], 'NCHW')]
    [series.conv1d(taps, 2, 'same'), series.conv1d(taps, 1, 'valid', 'NWC', 3), series.conv1d(taps, 1, [[0, 0], [0, 0], [2, 1], [0, 0]])]
    tf.conv1d([[1], [2], [4]], [[[1]], [[-1]]], 1, 'valid')
    [x.depthwiseConv2d(w, 2, 'same'), image.depthwiseConv2d(wide, 1, margins, 'NHWC', 2), x.depthwiseConv2d(w, 2, 1, 'NHWC', 1, 'ceil')]
    [x.separableConv2d(w, point, 2, 'same'), image.separableConv2d(wide, point, 1, 'valid', 2)]
    [small.conv2dTranspose(w, [2, 7, 6, 3], 2, 'same'), small.conv2dTranspose(w, [2, 9, 8, 3], 2, 'valid')]
    [small.conv2dTranspose(wide, [2, 12, 3, 3], [3, 1], 'same'), small.conv2dTranspose(w, [2, 6, 4, 3], 2, 1, 'ceil')]
    tf.conv2dTranspose([[[1], [2]]], [[[[3]], [[4]]], [[[5]], [[6]]]], [2, 4, 1], 2, 'valid')
    [x.maxPool(2, 2, 'valid'), image.maxPool([3, 2], [1, 2], 'same'), x.maxPool(3, 2, 1, 'ceil'), x.maxPool(3, 1, margins), x.maxPool(1, 1, 1)]
    [x.avgPool(2, 2, 'valid'), image.avgPool([3, 2], [1, 2], 'same'), x.avgPool(3, 2, 1, 'ceil'), x.avgPool([7, 6], 1, 'valid')]
    x.toInt().maxPool(2, 2, 'same')
    ['max', 'avg'].flatMap((type) => [x.pool(2, type, 'same'), x.pool(2, type, 0, null, 2), x.pool([3, 2], type, 'valid', 2), image.pool(2, type, 'same', [2, 3])])
    slopes((x, w) => x.conv2d(w, 2, 'same'), x, w)
    slopes((x, w) => x.conv1d(w, 1, 'valid'), series, taps)
    slopes((x, w) => x.depthwiseConv2d(w, 1, 'same'), x, w)
    slopes((x, w) => x.conv2dTranspose(w, [2, 7, 6, 3], 2, 'same'), small, w)
    [...slopes((x) => x.maxPool(3, 2, 'same'), x), ...slopes((x) => x.maxPool(2, 2, 'valid'), x)]
    slopes((x) => (tf.backend_util ? tf.engine().runKernel('AvgPool', {x}, {filterSize: 3, strides: 2, pad: 'valid'}) : x.avgPool(3, 2, 'valid')), x)
  `),
  inputs,
);

testRefused(
  lines(`
    x.conv2d(point, 1, 'same'); x.conv2d(taps, 1, 'same'); tf.conv2d([[1]], w, 1, 'same'); x.conv2d(w, 2, 'same', 'NHWC', 2)
    x.conv2d(w, 0, 'same'); x.conv2d(w, 1, 'full'); x.conv2d(w, 1); x.conv2d(w, 1, 'same', 'NHWC', 1, 'ceil'); x.conv2d(w, 1, 1, 'NHWC', 1, 'up')
    x.conv2d(w, 1, 'same', 'NCHW'); x.conv2d(w, 1, 'same', 'HWCN'); x.conv2d(w, 1, 'same', 'NHWC', 0)
    x.conv1d(taps, 1, 'same'); series.conv1d(w, 1, 'same'); series.conv1d(taps, 2, 'same', 'NWC', 2); series.conv1d(taps, 0, 'same')
    small.depthwiseConv2d(w, 1, 'same'); x.separableConv2d(w, w, 1, 'same'); x.conv2dTranspose(w, [2, 7, 6, 3], 1, 'same')
    small.conv2dTranspose(w, [7, 6, 3], 2, 'same'); small.conv2dTranspose(w, [2, 7, 6, 4], 2, 'same')
    tf.maxPool([1], 1, 1, 'same'); x.maxPool(2, 1, 'same', 'floor'); x.avgPool(2, 1, 0.5, 'floor'); x.pool(2, 'max', 'same', 2, 2)
  `),
  inputs,
);
