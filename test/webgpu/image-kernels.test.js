import * as tf from 'tensorweft';
import { beforeAll, describe, expect, test } from 'vitest';
import { stored } from '../support/compare.js';
import { requestPlainDevice } from '../support/device.js';

const resizes = [
  ...['nearest', 'box', 'bilinear', 'bicubic', 'lanczos'].map((method) => [
    method,
    (x, size) => tf.image.resize(x, size, { method }),
  ]),
  ['letterbox', tf.image.letterbox],
];

/** The most kernels that take a 1080p frame to a model's input, at sizes on both sides of the most taps written out. */
async function mostKernels(resize) {
  using frame = await stored(tf.tensor(new Uint8Array(1080 * 1920 * 3), [1080, 1920, 3]));
  let most = 0;
  for (const side of [64, 160, 168, 224, 250, 256, 640]) {
    using input = tf.tidy(() => {
      const cropped = tf.image.centerCrop(resize(frame, [side, 2 * side]), [side - 8, side - 8]).div(255);
      return tf.image.normalize(cropped, [0.4, 0.5, 0.6], [0.1, 0.2, 0.3]).transpose([2, 0, 1]).expandDims();
    });
    most = Math.max(most, (await tf.explain(input)).length);
  }
  return most;
}

describe.each([
  ["the adapter's limits", () => tf.ready()],
  ['default limits', async () => tf.ready({ device: await requestPlainDevice() })],
])('on a device with %s', (_, start) => {
  beforeAll(start);

  test.each(resizes)('a 1080p frame is model-ready in at most three kernels with %s', async (_, resize) => {
    expect(await mostKernels(resize)).toBeLessThanOrEqual(3);
  });

  test('and with resizeBilinear in one, if there are ten storage buffers', async () => {
    const isRoomy = tf.getDevice().limits.maxStorageBuffersPerShaderStage >= 10;
    expect(await mostKernels(tf.image.resizeBilinear)).toBeLessThanOrEqual(isRoomy ? 1 : 4);
  });
});
