/** Rows in the form of those in rows.js. */
import { convolved, pooled } from '../../test/support/windows.js';
import { floats } from '../inputs.js';

function convolutionRow(name, bounds, shape, filterShape, { strides = 1, depthwise = false } = {}) {
  const op = (tf, x, filter) => tf[depthwise ? 'depthwiseConv2d' : 'conv2d'](x, filter, strides, 'same');
  return {
    name,
    bounds,
    inputs: () => [floats(shape, 1), floats(filterShape, 2)],
    expected: (x, filter) =>
      convolved(
        { shape, values: x },
        { shape: filterShape, values: filter },
        { strides, depthwise, pad: 'same' },
      ).values,
    tensorweft: op,
    tfjs: op,
  };
}

function poolingRow(name, bounds, shape, type, window, strides) {
  const op = (tf, x) => tf[`${type}Pool`](x, window, strides, 'same');
  return {
    name,
    bounds,
    inputs: () => [floats(shape, 1)],
    expected: (values) => pooled({ shape, values }, type, window, { strides, pad: 'same' }).values,
    tensorweft: op,
    tfjs: op,
  };
}

export const rows = [
  convolutionRow(
    'conv2d 3 × 3, 31 to 61 channels',
    { lines: 16, depth: 512 },
    [1, 57, 55, 31],
    [3, 3, 31, 61],
  ),
  convolutionRow(
    'conv2d 3 × 3, stride 2, 3 to 31 channels',
    { lines: 8, depth: 64 },
    [1, 223, 225, 3],
    [3, 3, 3, 31],
    { strides: 2 },
  ),
  // With a taller window, the shader takes minutes to compile once its accesses are logged.
  convolutionRow('conv2d 5 × 5, one channel', { lines: 16, depth: 128 }, [1, 301, 401, 1], [5, 5, 1, 1]),
  convolutionRow('depthwiseConv2d 3 × 3', { lines: 8, depth: 64 }, [1, 111, 113, 31], [3, 3, 31, 1], {
    depthwise: true,
  }),
  poolingRow('maxPool 3 × 3, stride 2', { lines: 5, depth: 64 }, [1, 111, 113, 31], 'max', 3, 2),
];

/** Small shapes that the tests hold to their bounds: a name, the bounds on lines and on depth, the inputs, and the op. */
export const sweep = [
  [
    'a convolution in tiles',
    16,
    512,
    [floats([1, 29, 31, 13], 1), floats([3, 3, 13, 29], 2)],
    (x, filter) => x.conv2d(filter, 1, 'same'),
  ],
  [
    'a depthwise convolution',
    8,
    64,
    [floats([1, 47, 53, 15], 1), floats([3, 3, 15, 1], 2)],
    (x, filter) => x.depthwiseConv2d(filter, 1, 'same'),
  ],
  ['a pooling', 5, 64, [floats([1, 95, 97, 15], 1)], (x) => x.maxPool(3, 2, 'same')],
];
