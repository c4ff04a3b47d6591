import * as tf from 'tensorweft';
import { test } from 'vitest';
import fixture from '../../fixtures/images.json';
import { expectTensor } from '../../support/compare.js';
import { decode, testFixture } from '../../support/fixtures.js';

testFixture(fixture);

test('without antialiasing, bilinear reads only the four nearest pixels', async () => {
  const pair = decode(fixture.inputs.pair);
  const values = await tf.image.resizeBilinear(pair, [4, 3], false, true).data();
  const plain = tf.image.resize(pair, [4, 3], { method: 'bilinear', antialias: false });
  await expectTensor(plain, { values }, { atol: 1e-6 });
});
