import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { deviceInts, expectTensor } from '../../support/compare.js';

const matrix = () => tf.range(0, 6).reshape([2, 3]);

describe('on the host, a bad index throws at the call', () => {
  test.each([
    [() => matrix().gather([0, 2]), /^gather: index 2 at \[1\] .*axis 0 of shape \[2, 3\].*from 0 to 1/],
    [() => matrix().gather([-1], 1), /^gather: index -1 .*from 0 to 2/],
    [() => matrix().gather([2 ** 32]), /^gather: index 4294967296/],
    [
      () =>
        matrix().gatherND([
          [0, 0],
          [1, 3],
        ]),
      /^gatherND: index 3 at \[1, 1\] .*axis 1/,
    ],
    [() => matrix().at(-3), /^at: index -3 .*from -2 to 1/],
    [() => tf.scatterND([[5]], [1], [5]), /^scatterND: index 5/],
    [
      () =>
        tf.sparseTensor(
          [
            [0, 0],
            [2, 0],
          ],
          [1, 2],
          [2, 2],
        ),
      /^sparseTensor: entry 1 has index 2 on axis 0/,
    ],
    [() => tf.zeros([0]).gather(deviceInts([0])), /^gather: every index .*no entries/],
  ])('$1', (call, message) => {
    expect(call).toThrow(RangeError);
    expect(call).toThrow(message);
  });
});

describe('on the device, a bad index rejects the read', () => {
  const spoiled = () => matrix().gather(deviceInts([0, 7, 1]));
  const message = /^gather: index 7 is out of range for axis 0 of shape \[2, 3\], which has length 2/;

  test.each([
    ['the result', (y) => y],
    ['a reduction of it', (y) => y.sum()],
    ['a scan of it', (y) => y.cumsum().add(1)],
    ['a slice that leaves the bad row out', (y) => y.at(0)],
    ['a gather that leaves the bad row out', (y) => y.gather([2])],
    ['a join', (y) => tf.concat([matrix(), y])],
    ['a choice that never takes it', (y) => tf.where(false, y, 1)],
  ])('of %s', async (_, use) => {
    await expect(use(spoiled()).data()).rejects.toThrow(message);
    await expect(use(spoiled()).data()).rejects.toBeInstanceOf(RangeError);
  });

  test('again and again, and of results made later, while other tensors stay readable', async () => {
    const [bad, good] = [spoiled(), matrix().gather(deviceInts([1]))];
    await expect(tf.evaluate(bad, good)).rejects.toThrow(message);
    await expectTensor(good, { values: [3, 4, 5] });
    await expect(bad.data()).rejects.toThrow(message);
    await expect(bad.add(1).array()).rejects.toThrow(message);
    await expect(bad.format()).rejects.toThrow(message);
    expect(() => bad.dataSync()).toThrow(message);
  });

  test('through reads that are in flight together', async () => {
    const bad = spoiled();
    const outcomes = await Promise.allSettled([bad.data(), bad.mul(2).data(), matrix().mul(2).data()]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'rejected', 'fulfilled']);
  });

  test('through a chain long enough to be evaluated on the way', async () => {
    let y = spoiled();
    for (let i = 0; i < 3000; i++) y = y.add(1);
    await expect(y.data()).rejects.toThrow(message);
  });

  test.each([
    [() => matrix().gather(deviceInts([-1])), /^gather: index -1 /],
    [() => matrix().gather(tf.tensor([2 ** 32 - 1], null, 'uint32')), /^gather: index 4294967295 /],
    [() => tf.scatterND(deviceInts([[1], [9]]), [1, 2], [4]), /^scatterND: index 9 .*length 4/],
    [
      () => tf.sparseTensor(deviceInts([[0, 5]]), [1], [2, 2]).toDense(),
      /^sparseTensor: entry 0 has index 5 on axis 1/,
    ],
  ])('$1', (make, pattern) => expect(make().data()).rejects.toThrow(pattern));

  test('but never for what lies in a buffer beyond the indices', async () => {
    const stale = tf.fill([8], 99, 'int32');
    await tf.evaluate(stale);
    stale.dispose();
    await expectTensor(tf.gather([10, 20], tf.tensor([1, 0, 1, 0, 1], null, 'int32')), {
      values: [20, 10, 20, 10, 20],
    });
  });
});

test('a write in place that fails spoils no read that was under way', async () => {
  const bad = tf.gather([1, 2], deviceInts([6]));
  await expect(bad.data()).rejects.toThrow(/index 6/);
  const x = tf.tidy(() => tf.range(0, 100).add(1));
  await tf.evaluate(x);
  const early = x.sum().item();
  const written = x.with([[3]], bad);
  x.dispose();
  await expect(written.data()).rejects.toThrow(/index 6/);
  expect(await early).toBe(5050);
});
