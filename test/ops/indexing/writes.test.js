import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor, stored } from '../../support/compare.js';
import { randomInts } from '../../support/random.js';

describe.each([
  [200001, 7],
  [200001, 50000],
  [3001, 300000],
])('%i updates into %i slots', (count, size) => {
  // Multiples of a large stride crowd a hash table's slots as well as the tensor's.
  const slots = randomInts(count, 1, 0, Math.min(size, count / 3)).map((slot) => (slot * 4096) % size);
  const values = randomInts(count, 2, 1, 9);
  const loop = (start, join) => {
    const out = new Float64Array(size).fill(start);
    for (let i = 0; i < count; i++) out[slots[i]] = join(out[slots[i]], values[i]);
    return { values: out };
  };

  test.each(['float32', 'uint8'])('the last %s wins', async (dtype) => {
    await expectTensor(
      tf.fill([size], 200, dtype).with([tf.tensor(slots)], values),
      loop(200, (_, value) => value),
    );
  });

  test.each([
    ['add', 'float32', (a, b) => a + b],
    ['add', 'int32', (a, b) => a + b],
    ['min', 'float32', Math.min],
    ['max', 'uint32', Math.max],
  ])('%s in %s sees every repeat', async (op, dtype, join) => {
    await expectTensor(tf.fill([size], 5, dtype).with([tf.tensor(slots)], values, { op }), loop(5, join));
  });

  test('so does a product', async () => {
    const odd = tf.tensor(values).mul(2).add(1);
    await expectTensor(
      tf.ones([size], 'int32').with([slots], odd, { op: 'mul' }),
      loop(1, (a, b) => Math.imul(a, 2 * b + 1)),
    );
  });
});

test('a NaN among many updates of one slot stays', async () => {
  const updates = tf.range(0, 5000).with([1234], Number.NaN);
  for (const op of ['add', 'max']) {
    await expectTensor(tf.zeros([2]).with([tf.ones([5000], 'int32')], updates, { op }), {
      values: [0, Number.NaN],
    });
  }
});

test('a read with index arrays, slices and new axes is one kernel, and stores no grid', async () => {
  const [x, rows, columns] = await stored([
    tf.range(0, 60000).reshape([30, 40, 50]),
    tf.range(0, 30, 1, 'int32'),
    tf.range(0, 50, 1, 'int32'),
  ]);
  const { kernels, result } = await tf.profile(() => x.at(rows.at(':, None'), '::-1, None', columns));
  expect(kernels.map(({ outputBytes }) => outputBytes)).toEqual([result.size * 4]);
  await expectTensor(result.at('29, 49, :2, 0'), { values: [59999, 59949] });
});

test('a mean over wide windows allocates about its output', async () => {
  const x = await stored(tf.range(0, 100000).mod(7));
  const before = tf.memory();
  const means = x.slidingWindow(1000).mean(-1);
  // Both counts are taken with no await in between, so the garbage collector changes neither.
  const evaluated = tf.evaluate(means);
  const after = tf.memory();
  await evaluated;
  expect(after.numBytes + after.numBytesPooled - before.numBytes - before.numBytesPooled).toBeLessThan(
    1.25 * 4 * means.size,
  );
  await expectTensor(means.at('::7000'), { values: new Array(15).fill(2.997) }, { rtol: 1e-6 });
});
