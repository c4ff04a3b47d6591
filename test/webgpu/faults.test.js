/** Faults of a real device. None may give zeros, a hang or an unhandled rejection. */
import * as tf from 'tensorweft';
import { afterEach, expect, test, vi } from 'vitest';
import { expectTensor, stored } from '../support/compare.js';

afterEach(() => vi.restoreAllMocks());

/** Has the device's next storage buffer made with a size that the device itself refuses. */
function spoilNextBuffer(size) {
  const device = tf.getDevice();
  const create = device.createBuffer.bind(device);
  vi.spyOn(device, 'createBuffer').mockImplementationOnce((descriptor) => create({ ...descriptor, size }));
}

test('a validation error rejects the reads that it spoils, and no others', async () => {
  const input = await stored(tf.range(0, 123457));
  const [result, unrelated] = [input.add(1), input.at(':2').neg()];
  spoilNextBuffer(tf.getDevice().limits.maxBufferSize + 2 ** 20);
  const reads = [result.data(), result.at(0).mul(2).data(), unrelated.data()];
  const outcomes = await Promise.allSettled(reads);
  expect(outcomes.map(({ reason }) => /^WebGPU could not run the work/.test(reason?.message))).toEqual([
    true,
    true,
    false,
  ]);
  await expect(result.data()).rejects.toThrow(/^WebGPU could not run the work/);
  result.dispose();
  // The invalid buffer must not come back from the pool.
  await expectTensor((await stored(input.add(2))).at(-1), { values: [123458] });
});

test('a shape past any limit allocates nothing', () => {
  const create = vi.spyOn(tf.getDevice(), 'createBuffer');
  expect(() => tf.zeros([1e6, 1e6])).toThrow(/^zeros: .*3\.638 TiB.*2147483647/);
  expect(() => tf.ones([1e6, 1]).add(tf.ones([1e6]))).toThrow(/^add: .*3\.638 TiB/);
  expect(create).not.toHaveBeenCalled();
});

test('while a read waits in Firefox, empty submits wake it', async () => {
  // With its shader compiled, the read below is submitted at its call.
  await tf.range(0, 3).add(1).data();
  const { queue } = tf.getDevice();
  const submit = vi.spyOn(queue, 'submit');
  const empties = () => submit.mock.calls.filter(([buffers]) => buffers.length === 0).length;
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  vi.stubGlobal('navigator', { userAgent: 'Gecko/20100101 Firefox/141.0' });
  try {
    const reading = tf.range(0, 3).add(1).array();
    vi.advanceTimersByTime(5);
    expect([empties(), await reading, vi.getTimerCount()]).toEqual([5, [1, 2, 3], 0]);
  } finally {
    vi.unstubAllGlobals();
    vi.useRealTimers();
  }
});

// SwiftShader cannot allocate the largest buffer that it allows. On a real GPU the test would have to fill the machine.
const onSwiftShader = tf.getDevice().adapterInfo.architecture === 'swiftshader';

test.runIf(onSwiftShader)(
  'running out of device memory rejects the read, and the device works on',
  async () => {
    const huge = tf.zeros([tf.getDevice().limits.maxBufferSize / 4]);
    await expect(tf.evaluate(huge)).rejects.toThrow(/^WebGPU could not run the work: .*memory/i);
    await expect(huge.at(0).add(1).item()).rejects.toThrow(/memory/i);
    huge.dispose();
    expect(await tf.range(0, 4).sum().item()).toBe(6);
  },
);
