import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { stored } from '../support/compare.js';

test('with no canvas, dataSync says to await values that only the GPU has', async () => {
  const x = await stored(tf.range(0, 3).add(1));
  expect(() => x.dataSync()).toThrow(/^dataSync: .*await x\.data\(\)/);
  await x.data();
  expect(x.mul(2).arraySync()).toEqual([2, 4, 6]);
});
