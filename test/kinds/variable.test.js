import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { deviceInts, expectTensor, stored } from '../support/compare.js';

test('results asked for before a write keep the old values', async () => {
  const v = await stored(tf.variable([1, 2, 3]));
  const [lazy, snapshot, reading] = [v.mul(10), v.read(), v.data()];
  v.set([0], 7);
  await expectTensor(v, { values: [7, 2, 3] });
  v.assign(v.add(1));
  await expectTensor(tf.stack([lazy, snapshot, await reading, v]), {
    values: [10, 20, 30, 1, 2, 3, 1, 2, 3, 8, 3, 4],
  });
});

test('the tensor that a variable started from never changes', async () => {
  const start = await stored(tf.tensor([1, 2]));
  const v = tf.variable(start);
  v.set(':', 0);
  await expectTensor(v, { values: [0, 0] });
  await expectTensor(start.add(0), { values: [1, 2] });
});

test('writes show both ways through views of views', async () => {
  const v = tf.variable(tf.zeros([3, 4], 'int32'));
  const corner = v.view('1:, ::-2');
  const last = corner.view(-1);
  last.assign([5, 6]);
  corner.set([[0, 0], 1], 2, { op: 'add' });
  v.set([v.equal(6)], 9);
  await expectTensor(v, { values: [0, 0, 0, 0, 0, 4, 0, 0, 0, 9, 0, 5] });
  v.assign(v.neg());
  await expectTensor(last, { shape: [2], values: [-5, -9] });
});

test('where strided elements overlap, the last write wins', async () => {
  const v = tf.variable(tf.zeros([4]));
  v.asStrided([3, 2], [1, 1]).assign(tf.range(1, 7).reshape([3, 2]));
  await expectTensor(v, { values: [1, 3, 5, 6] });
});

test('an overlapping assignment reads the old values', async () => {
  const v = await stored(tf.variable(tf.range(0, 5000)));
  tf.tidy(() => v.set('1:', v.at(':-1')));
  tf.tidy(() => v.set('1:100', v.at(':99')));
  await expectTensor(v, {
    values: Array.from({ length: 5000 }, (_, i) => Math.max(i - (i < 100 ? 2 : 1), 0)),
  });
});

describe.each(['float32', 'uint8'])('a write to a large %s variable', (dtype) => {
  test.each([
    ['of a slice', (v) => v.set('5:8', 7), [1, 7, 7, 7, 1]],
    ['through a view', (v) => v.view('::-1').set([-6], 7), [1, 7, 1, 1, 1]],
    ['at indices', (v) => v.set([deviceInts([5, 8, 5])], [2, 3, 4]), [1, 4, 1, 1, 3]],
    ['of its own values', (v) => v.set([6], v.at(5).add(1)), [1, 1, 2, 1, 1]],
  ])('%s is in place', async (_, write, values) => {
    using v = await stored(tf.tidy(() => tf.variable(tf.ones([2 ** 20], dtype))));
    const before = tf.memory().numBytes;
    const { kernels, peakBytes } = await tf.profile(() => {
      tf.tidy(() => write(v));
      return v;
    });
    expect(kernels.filter(({ name, outputBytes }) => name === 'map' && outputBytes > 100)).toEqual([]);
    expect(peakBytes - before).toBeLessThan(100);
    await expectTensor(v.at('4:9'), { values });
  });
});

test('thousands of writes before a read', async () => {
  const v = tf.variable(tf.zeros([10]));
  for (let i = 0; i < 3000; i++) v.set([i % 10], 1, { op: 'add' });
  await expectTensor(v, { values: new Array(10).fill(300) });
});

test('tidy spares a variable, and its values live until the last view goes', async () => {
  const before = tf.memory();
  let v;
  tf.tidy(() => {
    v = tf.variable(new Float32Array(1000));
  });
  const view = v.view(':2');
  v.dispose();
  expect(() => v.set([0], 1)).toThrow(/^set: .*disposed/);
  expect(tf.memory().numBytes).toBe(before.numBytes + 4000);
  view.dispose();
  expect(tf.memory()).toEqual(before);
});

test('a refused write changes nothing', async () => {
  const v = tf.variable([1, 2]);
  expect(() => v.assign([1, 2, 3])).toThrow(/^assign: .*float32 of shape \[2\].*shape \[3\]/);
  expect(() => v.set([2], 0)).toThrow(RangeError);
  expect(() => v.view([0])).toThrow(/^view: .*copy/);
  await expectTensor(v, { values: [1, 2] });
});

test('a bad index on the device spoils the variable, but not what was read before', async () => {
  const v = await stored(tf.variable([1, 2]));
  const old = v.add(1);
  v.set([deviceInts([2])], 0);
  await expect(v.data()).rejects.toThrow(/^set: index 2 /);
  await expectTensor(old, { values: [2, 3] });
  v.assign([3, 4]);
  await expectTensor(v, { values: [3, 4] });
});
