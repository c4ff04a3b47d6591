/** Rows of the benchmark, in the form of those in ../workloads.js. */
import { convolved, pooled } from '../../test/support/windows.js';
import { floats } from '../inputs.js';

/** jax-js has the channels first. Under `jit` the transposes fuse. */
function jaxConvolution({ lax }, x, filter, stride, isDepthwise) {
  const channels = x.shape[3];
  const kernel = filter.transpose(isDepthwise ? [2, 3, 0, 1] : [3, 2, 0, 1]);
  return lax
    .convGeneralDilated(x.transpose([0, 3, 1, 2]), kernel, [stride, stride], 'SAME', {
      featureGroupCount: isDepthwise ? channels : 1,
    })
    .transpose([0, 2, 3, 1]);
}

function convolutionRow(
  name,
  shape,
  filterShape,
  { strides = 1, depthwise = false, activates = false } = {},
) {
  const op = depthwise ? 'depthwiseConv2d' : 'conv2d';
  const columns = filterShape[depthwise ? 2 : 3];
  const plain = (tf, x, filter, bias, name = op) => {
    const y = tf[name](x, filter, strides, 'same');
    return activates ? tf.relu(tf.add(y, bias)) : y;
  };
  const fused = (tf, x, filter, bias) =>
    tf.fused[op]({ x, filter, strides, pad: 'same', bias, activation: 'relu' });
  const asDepthwise = (tf, x, filter, bias) => plain(tf, x, filter, bias, 'depthwiseConv2d');
  return {
    name,
    inputs: () => [floats(shape, 1), floats(filterShape, 2), floats([columns], 3)],
    loop(x, filter, bias) {
      const settings = { strides, pad: 'same', depthwise };
      const { values } = convolved({ shape, values: x }, { shape: filterShape, values: filter }, settings);
      return activates ? values.map((value, i) => Math.max(value + bias[i % columns], 0)) : values;
    },
    tensorweft: plain,
    tfjs: [plain, ...(activates ? [fused] : []), ...(shape[3] === 1 ? [asDepthwise] : [])],
    jax(jax, x, filter, bias) {
      const y = jaxConvolution(jax, x, filter, strides, depthwise);
      if (activates) return jax.nn.relu(y.add(bias));
      bias.dispose();
      return y;
    },
  };
}

function poolingRow(name, shape, type, window, strides, pad) {
  const plain = (tf, x) => tf[`${type}Pool`](x, window, strides, pad);
  const byJax = ({ lax, numpy: np }, x) => {
    const fold = type === 'max' ? np.max : np.mean;
    const planes = x.transpose([0, 3, 1, 2]);
    return lax.reduceWindow(planes, fold, [window, window], [strides, strides]).transpose([0, 2, 3, 1]);
  };
  return {
    name,
    inputs: () => [floats(shape, 1)],
    loop: (values) => pooled({ shape, values }, type, window, { strides, pad }).values,
    tensorweft: plain,
    tfjs: plain,
    // Its windows have no padding.
    jax: pad === 'valid' ? byJax : undefined,
  };
}

export const convolution = [
  convolutionRow('conv2d 3 × 3, stride 2, 224² × 3 to 32, bias and relu', [1, 224, 224, 3], [3, 3, 3, 32], {
    strides: 2,
    activates: true,
  }),
  convolutionRow('conv2d 3 × 3, 56² × 32 to 64', [1, 56, 56, 32], [3, 3, 32, 64]),
  convolutionRow('conv2d 3 × 3, 14² × 128 to 128', [1, 14, 14, 128], [3, 3, 128, 128]),
  convolutionRow('conv2d 3 × 3, 7² × 256 to 512', [1, 7, 7, 256], [3, 3, 256, 512]),
  convolutionRow('conv2d 1 × 1, 112² × 32 to 16', [1, 112, 112, 32], [1, 1, 32, 16]),
  convolutionRow('conv2d 1 × 1, 56² × 64 to 128', [1, 56, 56, 64], [1, 1, 64, 128]),
  convolutionRow('conv2d 5 × 5, 3 images of 45 × 37 × 7 to 13', [3, 45, 37, 7], [5, 5, 7, 13]),
  convolutionRow('conv2d 15 × 15, 301 × 401 × 1', [1, 301, 401, 1], [15, 15, 1, 1]),
  convolutionRow('depthwiseConv2d 3 × 3, 112² × 32', [1, 112, 112, 32], [3, 3, 32, 1], { depthwise: true }),
  convolutionRow(
    'depthwiseConv2d 5 × 5, stride 2, 57² × 144, bias and relu',
    [1, 57, 57, 144],
    [5, 5, 144, 1],
    {
      strides: 2,
      depthwise: true,
      activates: true,
    },
  ),
  poolingRow('maxPool 2 × 2, 112² × 64', [1, 112, 112, 64], 'max', 2, 2, 'valid'),
  poolingRow('maxPool 3 × 3, stride 2, 113² × 64, same', [1, 113, 113, 64], 'max', 3, 2, 'same'),
  poolingRow('maxPool 5 × 5, 20² × 256, same', [1, 20, 20, 256], 'max', 5, 1, 'same'),
  poolingRow('avgPool 7 × 7, 8 images of 7² × 1024', [8, 7, 7, 1024], 'avg', 7, 1, 'valid'),
  poolingRow('avgPool 3 × 3, 57² × 50, same', [1, 57, 57, 50], 'avg', 3, 1, 'same'),
  poolingRow('avgPool 2 × 2, 481 × 641 × 3', [1, 481, 641, 3], 'avg', 2, 2, 'valid'),
];
