import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor, stored } from '../support/compare.js';
import { requestPlainDevice } from '../support/device.js';

test('live tensors stay usable across changes of backend', async () => {
  const onDevice = await stored(tf.range(0, 2 ** 19).add(1));
  const pending = onDevice.at(':3').mul(2);
  const reading = onDevice.at(-1).item();
  await tf.setBackend('cpu');
  expect([tf.getBackend(), pending.arraySync(), await reading]).toEqual(['cpu', [2, 4, 6], 2 ** 19]);
  expect(() => tf.getDevice()).toThrow(/CPU backend/);
  const switching = tf.setBackend('webgpu');
  const { submits, result } = await tf.profile(() => pending.add(onDevice.at(0)).array());
  await switching;
  expect([tf.getBackend(), submits, result]).toEqual(['webgpu', 1, [3, 5, 7]]);
});

test('a read that ends during a change of backend pushes out no last copy', async () => {
  const tensors = await stored(
    Array.from({ length: 64 }, (_, i) => tf.tensor(new Float32Array(2 ** 18).fill(i + 1))),
  );
  const reading = tensors[5].add(1).data();
  await tf.setBackend('cpu');
  const firsts = () => Promise.all(tensors.map((x) => x.at(0).item()));
  const expected = tensors.map((_, i) => i + 1);
  expect([await firsts(), (await reading)[0]]).toEqual([expected, 7]);
  await tf.setBackend('webgpu');
  expect(await firsts()).toEqual(expected);
  tf.dispose(tensors);
});

test('hundreds of reads may be in flight', async () => {
  const x = tf.range(0, 3);
  const sums = await Promise.all(Array.from({ length: 300 }, (_, i) => x.add(i).sum().item()));
  expect(sums).toEqual(sums.map((_, i) => 3 + 3 * i));
});

describe("on the user's own device, with default limits", () => {
  test('tensors move to it, and fusion keeps within its bindings', async () => {
    const inputs = await stored(Array.from({ length: 20 }, (_, i) => tf.fill([70000], i, 'int32')));
    const device = await requestPlainDevice();
    await tf.ready({ device });
    expect(tf.getDevice()).toBe(device);
    const picked = tf.range(0, 200, 1, 'int32').gather(tf.addN(inputs));
    await expectTensor(
      picked
        .add(tf.addN(inputs.slice(0, 9)))
        .cumsum()
        .at(-1),
      { values: [70000 * 226] },
    );
  });

  test('a tensor past its limit is refused, with both sizes, only if it must be stored', async () => {
    const large = tf.ones([2 ** 26], 'int32');
    expect(() => tf.concat([large, large])).toThrow(/^concat: .*512 MiB.*128 MiB/);
    await expect(large.data()).rejects.toThrow(/^data: .*256 MiB.*128 MiB/);
    expect(await large.add(1).at('::1024').sum().item()).toBe(2 ** 17);
  });

  test('losing it rejects reads with the cause, and ready starts anew', async () => {
    const [gone, small] = [await stored(tf.range(0, 4).add(1)), await stored(tf.tensor([1, 2]))];
    const sparse = tf.sparseTensor(
      [
        [1, 0],
        [0, 1],
      ],
      [3, 4],
      [2, 2],
    );
    await expectTensor(sparse.matMul(small), { values: [8, 3] });
    await expectTensor(sparse.matMul(small), { values: [8, 3] });
    const device = tf.getDevice();
    const reading = gone.mul(2).data();
    device.destroy();
    await expect(reading).rejects.toThrow(/WebGPU/);
    await device.lost;
    await expect(tf.ready({ device })).rejects.toThrow(/the device is lost/);
    await tf.ready();
    expect(tf.getDevice()).not.toBe(device);
    await expect(gone.add(1).data()).rejects.toThrow(/device was lost.*ready\(\)/);
    await expectTensor(small.add(1), { values: [2, 3] });
    // Its order was kept on the device.
    await expectTensor(sparse.matMul(small), { values: [8, 3] });
  });
});
