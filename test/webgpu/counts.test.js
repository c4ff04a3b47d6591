import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor, stored } from '../support/compare.js';

test('a cumsum of 1M values is at most 5 dispatches', async () => {
  const x = await stored(tf.ones([2 ** 20]));
  const { dispatches, result } = await tf.profile(() => x.cumsum());
  expect(dispatches).toBeLessThanOrEqual(5);
  await expectTensor(result, { values: new Float32Array(2 ** 20).map((_, i) => i + 1) });
});

test('a read is one submit, however many kernels it needs', async () => {
  const values = new Float32Array(4000).map((_, i) => i);
  const counts = await tf.profile(() =>
    tf
      .tensor(values, [1000, 4])
      .softmax(0)
      .cumsum()
      .gather(tf.ones([2], 'int32'))
      .data(),
  );
  expect(counts).toMatchObject({ submits: 1, bytesUploaded: 16000, bytesDownloaded: 32 });
  expect(counts.kernels.length).toBeGreaterThan(2);
});

test.each([
  ['a map', (n, k) => tf.tensor(new Float32Array(n)).mul(k).add(k).exp()],
  ['a broadcast', (n, k) => tf.tensor(new Float32Array(n * 3), [n, 3]).sub([k, 1, 2])],
  ['a sum', (n, k) => tf.tensor(new Float32Array(n)).add(k).mean()],
  ['a scan', (n, k) => tf.linearRecurrence(1 / k, new Float32Array(n), { initial: k })],
  ['a gather', (n, k) => tf.gather(new Float32Array(n), tf.tensor(new Int32Array(n + k)))],
])('a new length or constant compiles no new pipeline for %s', async (_, make) => {
  expect((await tf.profile(() => make(10, 2))).pipelinesCompiled).toBeGreaterThan(0);
  for (const length of [7, 64, 1001, 4096, 100003, 2 ** 17]) {
    expect((await tf.profile(() => make(length, length % 11))).pipelinesCompiled).toBe(0);
  }
});

test('a freed buffer is used again', async () => {
  (await stored(tf.ones([300000]))).dispose();
  const pooled = tf.memory().numBytesPooled;
  expect(pooled).toBeGreaterThanOrEqual(1200000);
  // No await in between, during which the garbage collector could add to the pool.
  const evaluated = tf.evaluate(tf.ones([299999]));
  expect(tf.memory().numBytesPooled).toBeLessThanOrEqual(pooled - 1200000);
  await evaluated;
});

test('the pool stays under its cap', async () => {
  tf.dispose(await stored([1, 2, 3].map(() => tf.zeros([2 ** 25]))));
  expect(tf.memory().numBytesPooled).toBeLessThanOrEqual(2 ** 28);
});

test('a print of a large tensor downloads only its edges', async () => {
  using x = await stored(tf.zeros([4096, 4096]));
  expect((await tf.profile(() => x.format())).bytesDownloaded).toBe(36 * 4);
});

test('explain warns of a traced scan of one long series, and of no other', () => {
  const noteFor = (shape) => tf.explain(tf.scan((y, x) => y.add(x).abs(), tf.ones(shape), 0)).at(-1).note;
  expect(noteFor([5000])).toMatch(/5000 steps .* one thread.*associativeScan/);
  expect(noteFor([5000, 64])).toBeUndefined();
  expect(noteFor([50])).toBeUndefined();
});
