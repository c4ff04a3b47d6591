import * as tf from 'tensorweft';
import { test } from 'vitest';
import { expectTensor } from '../support/compare.js';

test('more workgroups than one axis of the grid holds', async () => {
  // A traced scan has a thread for each column, in workgroups of up to 128.
  const columns = 65_536 * 128 + 5;
  using last = tf.tidy(() => {
    const x = tf.range(0, columns, 1, 'int32').broadcastTo([2, columns]);
    return tf.scan((y, item) => y.mul(2).add(item), x, tf.scalar(1, 'int32')).at(1);
  });
  await expectTensor(last, { values: new Int32Array(columns).map((_, i) => 3 * i + 4) });
});
