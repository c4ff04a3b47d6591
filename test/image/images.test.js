import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import fixture from '../fixtures/images.json';
import { expectTensor, stored } from '../support/compare.js';
import { decode, testFixture } from '../support/fixtures.js';

testFixture(fixture);

test('without antialiasing, bilinear reads only the four nearest pixels', async () => {
  const pair = decode(fixture.inputs.pair);
  const values = await tf.image.resizeBilinear(pair, [4, 3], false, true).data();
  const plain = tf.image.resize(pair, [4, 3], { method: 'bilinear', antialias: false });
  await expectTensor(plain, { values }, { atol: 1e-6 });
});

test.each(['bilinear', 'bicubic', 'lanczos'])(
  'a 1080p frame is model-ready in two %s kernels',
  async (method) => {
    const frame = await stored(tf.tensor(new Uint8Array(1080 * 1920 * 3), [1080, 1920, 3]));
    const cropped = tf.image.centerCrop(tf.image.resize(frame, [256, 455], { method }), [224, 224]);
    const input = tf.image
      .normalize(cropped, [124, 116, 104], [58, 57, 57])
      .transpose([2, 0, 1])
      .expandDims();
    expect(input.shape).toEqual([1, 3, 224, 224]);
    if (method === 'bilinear')
      expect((await tf.profile(() => tf.evaluate(input))).dispatches).toBeLessThanOrEqual(2);
    else expect(await tf.explain(input)).toHaveLength(2);
  },
);
