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
  ['resizeBilinear', tf.image.resizeBilinear],
];

describe.each([
  ["the adapter's limits", () => tf.ready()],
  ['default limits', async () => tf.ready({ device: await requestPlainDevice() })],
])('on a device with %s', (_, start) => {
  beforeAll(start);

  test.each(resizes)('with %s, a 1080p frame is model-ready in at most three kernels', async (_, resize) => {
    using frame = await stored(tf.tensor(new Uint8Array(1080 * 1920 * 3), [1080, 1920, 3]));
    // On both sides of the most taps that are written out.
    for (const side of [64, 160, 168, 224, 250, 256, 640]) {
      using input = tf.tidy(() => {
        const cropped = tf.image.centerCrop(resize(frame, [side, 2 * side]), [side - 8, side - 8]).div(255);
        return tf.image
          .normalize(cropped, [0.4, 0.5, 0.6], [0.1, 0.2, 0.3])
          .transpose([2, 0, 1])
          .expandDims();
      });
      expect((await tf.explain(input)).length, `at ${side}`).toBeLessThanOrEqual(3);
    }
  });
});
