import { randomFloats } from '../../support/random.js';

/** The variables of the expressions that both libraries run. */
export const inputs = (tf) => ({
  v: tf.tensor([0.5, -1.5, 2.5, 4]),
  m: tf.tensor(randomFloats(12, 1, -3, 3), [3, 4]),
  t: tf.tensor(randomFloats(24, 2, -3, 3), [2, 3, 4]),
  q: tf.tensor(randomFloats(96, 3), [4, 1, 3, 8]),
  n: tf.tensor([3, 0, 1, 3, 2, 7], [2, 3], 'int32'),
  b: tf.tensor([true, false, false, true]),
});
