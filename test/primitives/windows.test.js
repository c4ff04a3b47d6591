/** Each schedule of convolutions and pooling, against a plain loop. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor, stored } from '../support/compare.js';
import { convolved, operand, pooled, tensorOf } from '../support/windows.js';

/** Small whole numbers add up exactly in any order. */
const convolutions = [
  ['few results', [2, 5, 7, 3], [3, 2, 3, 5], { strides: [2, 3], pad: 2 }],
  ['tiles that end in a patch', [2, 7, 6, 9], [3, 3, 9, 17], { dilations: [2, 1], pad: 'same' }],
  ['rows that share a stride', [1, 131, 129, 2], [3, 3, 2, 7], { strides: [2, 1], pad: 'same' }],
  ['a window in uneven rounds', [1, 191, 183, 1], [17, 2, 1, 1], { dilations: [3, 2], pad: 'same' }],
  ['rows that share nothing', [3, 160, 44, 5], [2, 3, 5, 1], { strides: [3, 1], depthwise: true }],
  ['blocks across a long row', [1, 1, 2501, 6], [1, 4, 6, 2], { pad: 'same', depthwise: true }],
  ['a long sum', [1, 4, 4, 470], [3, 3, 470, 3], {}],
  ['a few large windows', [2, 9, 9, 3], [8, 8, 3, 1], { depthwise: true }],
  ['single pixels', [2, 3, 5, 9], [1, 1, 9, 6], {}],
];

test.each(convolutions)('a convolution with %s', async (_, shape, filterShape, settings) => {
  const { strides = 1, pad = 'valid', dilations, depthwise } = settings;
  const [x, filter] = [operand(shape, 1), operand(filterShape, 2)];
  const convolve = depthwise ? tf.depthwiseConv2d : tf.conv2d;
  const y = convolve(tensorOf(tf, x), tensorOf(tf, filter), strides, pad, 'NHWC', dilations);
  await expectTensor(y, convolved(x, filter, settings));
});

const poolings = [
  ['a small window', [2, 7, 6, 5], [3, 2], { strides: [2, 1], pad: 2 }],
  ['windows apart', [1, 9, 11, 3], 2, { strides: 3 }],
  ['one channel', [1, 9, 41, 1], [3, 4], { pad: 'same' }],
  ['many rows', [1, 97, 99, 14], [3, 4], { strides: 2, pad: 'same' }],
  ['one axis at a time', [1, 13, 12, 6], [7, 6], { pad: 'same' }],
  ['rows and columns of padding alone', [2, 6, 5, 7], [2, 3], { pad: 3 }],
  ['one row of many channels', [1, 2, 5, 33], [1, 3], { pad: 'same' }],
];

test.each(poolings)(
  'maxima with %s keep NaNs of either sign, and infinities',
  async (_, shape, window, settings) => {
    const x = operand(shape, 1, -90, 10);
    const bits = new Uint32Array(x.values.buffer);
    for (const [i, special] of [0x7fc00000, 0xffc00000, 0x7f800000, 0xff800000].entries())
      bits[Math.floor((i * (bits.length - 1)) / 3)] = special;
    const y = tf.maxPool(tensorOf(tf, x), window, settings.strides ?? 1, settings.pad ?? 'valid');
    const expected = pooled(x, 'max', window, settings);
    expect(expected.values.some(Number.isNaN)).toBe(true);
    await expectTensor(y, expected);
  },
);

test.each([0, 4, 5, 6].map((row) => poolings[row]))('means with %s', async (_, shape, window, settings) => {
  const x = operand(shape, 1);
  const y = tf.avgPool(tensorOf(tf, x), window, settings.strides ?? 1, settings.pad);
  await expectTensor(y, pooled(x, 'avg', window, settings), { rtol: 1e-6 });
});

test('pooling reads a view, and keeps an infinity at the edge', async () => {
  const x = operand([2, 5, 6, 5], 1, -90, 0);
  x.values[7] = Infinity;
  const planes = await stored(tensorOf(tf, x).transpose([0, 3, 1, 2]));
  for (const type of ['max', 'avg']) {
    const y = tf[`${type}Pool`](planes.transpose([0, 2, 3, 1]), 3, 1, 'same');
    await expectTensor(y, pooled(x, type, 3, { pad: 'same' }), { rtol: 1e-6 });
  }
});

test('a NaN in the image reaches only the windows that have it', async () => {
  const [x, filter] = [operand([1, 191, 183, 1], 1), operand([17, 2, 1, 1], 2)];
  x.values[9000] = Number.NaN;
  const y = tf.conv2d(tensorOf(tf, x), tensorOf(tf, filter), 1, 'same', 'NHWC', [3, 2]);
  await expectTensor(y, convolved(x, filter, { dilations: [3, 2], pad: 'same' }));
});
