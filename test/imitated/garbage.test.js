import * as tf from 'tensorweft';
import { expect, test } from 'vitest';

test('the imitation reaches a new buffer', async () => {
  const [COPY_SRC, COPY_DST] = [4, 8];
  const buffer = tf.getDevice().createBuffer({ size: 64, usage: COPY_SRC | COPY_DST });
  expect(await tf.tensor({ buffer }, [16], 'int32').array()).not.toContain(0);
});
