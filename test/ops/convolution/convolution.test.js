/** What TensorFlow.js cannot check: where it lacks a case or is wrong, and errors, dtypes, fusion and memory. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor, stored } from '../../support/compare.js';
import { convolved, operand, pooled, tensorOf } from '../../support/windows.js';

const [image, filter] = [operand([2, 7, 6, 3], 1), operand([2, 3, 3, 2], 2)];
const tensors = () => [image, filter].map((each) => tensorOf(tf, each));
const onCpu = () => tf.getBackend() === 'cpu';

test('a number pads each axis by its own window and stride', async () => {
  const [x, w] = tensors();
  await expectTensor(x.conv2d(w, [1, 2], 1), convolved(image, filter, { strides: [1, 2], pad: 1 }));
  const series = tf.conv1d([[1], [2], [4]], [[[1]], [[-1]]], 1, 1);
  await expectTensor(series, { shape: [4, 1], values: [-1, -1, -2, 4] });
});

test('channels may come first in conv1d and depthwiseConv2d', async () => {
  const [x, w] = tensors();
  const planes = x.transpose([0, 3, 1, 2]).depthwiseConv2d(w, 1, 'same', 'NCHW');
  await expectTensor(
    planes.transpose([0, 2, 3, 1]),
    convolved(image, filter, { pad: 'same', depthwise: true }),
  );
  const series = tf.conv1d(
    [
      [1, 2, 4],
      [10, 20, 40],
    ],
    [
      [[1], [0]],
      [[0], [1]],
    ],
    1,
    1,
    'NCW',
  );
  await expectTensor(series, { shape: [1, 4], values: [10, 21, 42, 4] });
});

test.each([
  { dilations: 2, pad: 'same' },
  { strides: [3, 2], pad: 2, depthwise: true },
])('the gradients with %o', async (settings) => {
  const { strides = 1, pad, dilations, depthwise } = settings;
  const f = (x, w) => (depthwise ? tf.depthwiseConv2d : tf.conv2d)(x, w, strides, pad, 'NHWC', dilations);
  const g = operand(convolved(image, filter, settings).shape, 3);
  const [dx, dw] = tf.grads(f)(tensors(), tensorOf(tf, g));
  const expected = convolved(image, filter, settings, g.values);
  await expectTensor(dx, { shape: image.shape, values: expected.dx });
  await expectTensor(dw, { shape: filter.shape, values: expected.dFilter });
});

test("the filter's gradient has gradients", async () => {
  const settings = { dilations: 2, pad: 'same' };
  const [x, w] = tensors();
  const [g, direction] = [operand([2, 7, 6, 2], 3), operand(filter.shape, 4)];
  const slope = (x, g) => tf.grad((w) => x.conv2d(w, 1, 'same', 'NHWC', 2).mul(g).sum())(w);
  const [dx, dg] = tf.grads(slope)([x, tensorOf(tf, g)], tensorOf(tf, direction));
  const expected = convolved(image, direction, settings, g.values);
  await expectTensor(dx, { values: expected.dx });
  await expectTensor(dg, expected);
});

test("avgPool's gradient divides by the pixels that were counted", async () => {
  const slope = tf.grad((x) => x.avgPool([1, 3], 1, 'same').sum())(tf.tensor([[[1], [2], [3]]]));
  await expectTensor(slope, { values: [5 / 6, 4 / 3, 5 / 6] }, { rtol: 1e-6 });
});

test("maxPool's gradient goes to no padding", async () => {
  const slope = tf.grad((x) => x.maxPool([1, 2], 1, 1))(
    tf.tensor([[[-Infinity], [-3], [-3]]]),
    tf.ones([3, 4, 1]),
  );
  await expectTensor(slope, { values: [0, 2, 1] });
});

test('a window that is rounded up starts past the end, however long the stride', async () => {
  await expectTensor(tf.maxPool([[[1], [2]]], 1, 2 ** 32 + 1, 0, 'ceil'), { values: [1, -Infinity] });
});

test('a transposed convolution spreads a NaN over its own window only', async () => {
  const y = tf.conv2dTranspose(
    [[[1], [Number.NaN], [2]]],
    [[[[1]], [[2]], [[3]]]],
    [1, 7, 1],
    [1, 2],
    'valid',
  );
  await expectTensor(y, { values: [1, 2, Number.NaN, Number.NaN, Number.NaN, 4, 6] });
});

test.each(
  [
    [
      (x) => x.conv2d(tf.ones([3, 3, 4, 2]), 1, 'same'),
      /^conv2d: x has 3 channels, but the filter takes 4; got x of shape \[2, 7, 6, 3\] and a filter of shape \[3, 3, 4, 2\]/,
    ],
    [
      (x) => x.conv2d(tf.ones([3, 3, 3, 2]), 1, 'valid', 'NHWC', 3),
      /^conv2d: the window spans 7, but the input is only 6 long .* \[2, 7, 6, 3\]/,
    ],
    [(x) => x.conv2d(tf.ones([0, 3, 3, 2]), 1, 'same'), /^conv2d: the window must not be empty/],
    [(x, w) => x.conv2d(w, 1, -1), /^conv2d: pad must be at least 0, got -1/],
    [(x, w) => x.conv2d(w, [1, 1, 1, 1], 0), /^conv2d: strides must be a number or \[height, width\]/],
    [
      (x, w) =>
        x.conv2d(w, 1, [
          [1, 0],
          [0, 0],
          [0, 0],
          [0, 0],
        ]),
      /^conv2d: the batch and the channels of NHWC cannot be padded/,
    ],
    [(x, w) => tf.complex(x, x).conv2d(w, 1, 0), /^conv2d: the values must be real, got complex64/],
    [
      () => tf.conv1d([[1]], [[[1]]], 2, 'same', 'NWC', 3),
      /^conv1d: .* got a stride of 2 and a dilation of 3/,
    ],
    [
      () => tf.conv1d([[1], [2]], tf.ones([3, 1, 1]), 1, 'valid'),
      /^conv1d: the window spans 3.* \[2, 1\] and a filter of shape \[3, 1, 1\]/,
    ],
    [
      () =>
        tf.conv1d([[1]], [[[1]]], 1, [
          [0, 0],
          [1, 1],
          [0, 0],
          [0, 0],
        ]),
      /^conv1d: only the third pair of pad/,
    ],
    [
      () => tf.conv2dTranspose([[[1]]], [[[[1]]]], [4, 4, 1], 2, 'same'),
      /^conv2dTranspose: .* x must have shape \[2, 2, 1\]/,
    ],
    [
      (x) => x.maxPool(8, 1, 'valid'),
      /^maxPool: the window spans 8.* \[2, 7, 6, 3\] and a window of \[8, 8\]/,
    ],
    [(x) => x.maxPool(2, 2 ** 32, 2 ** 32), /^maxPool: the window and the padded input span 2 and/],
    [(x) => x.avgPool(0, 1, 'same'), /^avgPool: filterSize must be at least 1/],
    [(x) => x.pool(2, 'min', 'same'), /^pool: poolingType must be one of/],
    [(x) => x.pool(2, 'max', 1, 2), /^pool: with dilations, pad must be 'same' or 'valid', got 1/],
  ].map(([call, message]) => [message, call]),
)('refuses with %s', (message, call) => {
  expect(() => call(...tensors())).toThrow(message);
});

test('empty tensors', async () => {
  const [x, w] = tensors();
  await expectTensor(x.slice(0, 0).conv2d(w, 1, 'same'), { shape: [0, 7, 6, 2], values: [] });
  await expectTensor(tf.zeros([0, 5, 3]).avgPool(9, 2, 'same'), { shape: [0, 3, 3], values: [] });
  await expectTensor(tf.zeros([1, 2, 0]).conv2d(tf.zeros([1, 1, 0, 1]), 1, 0), {
    shape: [1, 2, 1],
    values: [0, 0],
  });
  const slope = tf.grad((w) => x.slice(0, 0).conv2d(w, 1, 'same').sum())(w);
  await expectTensor(slope, { shape: filter.shape, values: filter.values.map(() => 0) });
});

test('bytes are convolved as float32, and float16 is rounded once', async () => {
  const bytes = tf.tensor([[[255], [255], [1]]], null, 'uint8');
  await expectTensor(bytes.conv2d([[[[0.5]], [[2]]]], 1, 'valid'), {
    dtype: 'float32',
    values: [637.5, 129.5],
  });
  const halves = tf.tensor([[[2048], [1], [1]]], null, 'float16');
  await expectTensor(halves.conv2d(tf.ones([1, 3, 1, 1], 'float16'), 1, 'valid'), {
    dtype: 'float16',
    values: [2050],
  });
  await expectTensor(halves.avgPool([1, 3], 1, 'valid'), { dtype: 'float16', values: [683.5] });
});

test.each([
  ['uint8', [200, 3, 7], [200, 7, 7]],
  ['bool', [true, false, false], [1, 0, 0]],
  ['int32', [2 ** 31 - 1, -(2 ** 24) - 3, -(2 ** 24) - 1], [2 ** 31 - 1, -(2 ** 24) - 1, -(2 ** 24) - 1]],
  ['int64', [2n ** 60n + 1n, -5n, -7n], [2n ** 60n + 1n, -5n, -7n]],
  ['float64', [1, 1 + 2 ** -40, -1], [1 + 2 ** -40, 1 + 2 ** -40, -1]],
])('maxPool keeps %s exactly', async (dtype, values, expected) => {
  const y = tf.tensor(values, [1, 3, 1], dtype).maxPool([1, 2], 1, 'same');
  expect([y.dtype, [...(await y.data())]]).toEqual([dtype, expected]);
});

test('float64 keeps its digits on the CPU, and a sum over channels is refused elsewhere', async () => {
  const tiny = 2 ** -40;
  const x = tf.tensor([1, tiny, 2, tiny], [1, 4, 1], 'float64');
  const convolve = (x) => x.conv2d([[[[1, 0]], [[2, 0]]]], 1, 'valid');
  if (!onCpu())
    return expect(() => x.reshape([1, 2, 2]).conv2d(tf.ones([1, 1, 2, 2]), 1, 0)).toThrow(
      /^conv2d: WebGPU cannot compute matMul in float64.*cast/,
    );
  const sums = [1 + 2 * tiny, 0, 4 + tiny, 0, 2 + 2 * tiny, 0];
  await expectTensor(convolve(x), { dtype: 'float64', values: sums });
  await expectTensor(tf.grad((x) => convolve(x).sum())(x), { values: [1, 3, 3, 2] });
  await expectTensor(tf.grad((x) => x.maxPool([1, 2], 1, 'valid').sum())(x), { values: [1, 0, 2, 0] });
  await expectTensor(x.avgPool([1, 2], 2, 'valid'), { values: [0.5 + tiny / 2, 1 + tiny / 2] });
  const spread = x.conv2dTranspose([[[[1]], [[2]]]], [1, 8, 1], [1, 2], 'valid');
  await expectTensor(spread, { values: [1, 2, tiny, 2 * tiny, 2, 4, tiny, 2 * tiny] });
});

test('a view, and work before a pooling, are read in place', async () => {
  const x = await stored(tensors()[0].reverse(1));
  const { dispatches, result } = await tf.profile(() => x.reverse(1).neg().maxPool(2, 2, 'valid'));
  const negated = { ...image, values: image.values.map((value) => -value) };
  await expectTensor(result, pooled(negated, 'max', 2, { strides: 2 }));
  expect(dispatches).toBe(1);
});

test('a bad index fails a convolution that skips its pixel', async () => {
  const rows = tf.tensor([[[1]], [[2]]]).gather(tf.tensor([0, 9, 1], null, 'int32').add(0));
  await expect(rows.maxPool(1, 2, 'valid').data()).rejects.toThrow(/9/);
});

test.each(['conv2d', 'depthwiseConv2d'])(
  '%s with a bias and an activation is one kernel, and stores only its result',
  async (name) => {
    const depthwise = name !== 'conv2d';
    const operands = [operand([1, 15, 14, 8], 1), operand([5, 5, 8, depthwise ? 1 : 8], 2), operand([8], 3)];
    const [x, w, bias] = await stored(operands.map((each) => tensorOf(tf, each)));
    const { numBytes } = tf.memory();
    const { dispatches, peakBytes, result } = await tf.profile(() => x[name](w, 1, 'same').add(bias).relu());
    const { values } = convolved(operands[0], operands[1], { pad: 'same', depthwise });
    await expectTensor(result, {
      values: values.map((sum, i) => Math.max(sum + operands[2].values[i % 8], 0)),
    });
    expect(dispatches).toBe(1);
    expect(peakBytes - numBytes).toBeLessThanOrEqual(4 * result.size);
  },
);
