import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { deviceInts, expectTensor } from '../support/compare.js';

const [STORAGE, COPY_SRC] = [0x80, 0x4];

/** Other WebGPU code: the squares of a buffer's floats, in a buffer of its own. */
function squaresOf(input, count) {
  const device = tf.getDevice();
  const code = `
    @group(0) @binding(0) var<storage> input: array<f32>;
    @group(0) @binding(1) var<storage, read_write> output: array<f32>;
    @compute @workgroup_size(1) fn main(@builtin(workgroup_id) id: vec3u) { output[id.x] = input[id.x] * input[id.x]; }`;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const output = device.createBuffer({ size: 4 * count, usage: STORAGE | COPY_SRC });
  const entries = [input, output].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(count);
  pass.end();
  device.queue.submit([encoder.finish()]);
  return output;
}

test('a tensor goes to other WebGPU code and comes back, with no download', async () => {
  const { bytesDownloaded, bytesUploaded, result } = await tf.profile(async () => {
    const given = await tf.range(0, 6).reshape([2, 3]).T.toGPUBuffer();
    const squares = squaresOf(given, 6);
    const back = tf.tensor({ buffer: squares }, [3, 2]);
    given.destroy();
    squares.destroy();
    return back.add(1);
  });
  expect([bytesDownloaded, bytesUploaded]).toEqual([0, 0]);
  await expectTensor(result, { shape: [3, 2], values: [1, 10, 2, 17, 5, 26] });
});

test('bytes come in as bools of 0 and 1', async () => {
  const buffer = await tf.tensor([0, 7, 255], null, 'uint8').toGPUBuffer();
  await expectTensor(tf.tensor({ buffer }, [3], 'bool').sum(), { values: [2] });
});

test('what cannot be handed over says why', async () => {
  const make = (usage) => tf.getDevice().createBuffer({ size: 16, usage });
  expect(() => tf.tensor({ buffer: make(STORAGE) })).toThrow(/^tensor: .*COPY_SRC/);
  expect(() => tf.tensor({ buffer: make(COPY_SRC) }, [5])).toThrow(
    /^tensor: .*20 bytes, but the buffer has 16/,
  );
  await expect(tf.gather([1], deviceInts([1])).toGPUBuffer()).rejects.toThrow(/^gather: index 1/);
  const buffer = make(COPY_SRC);
  buffer.destroy();
  await expect(tf.tensor({ buffer }).add(1).data()).rejects.toThrow(
    /^WebGPU could not run the work: .*destroyed/,
  );
  await expectTensor(tf.range(0, 2).add(1), { values: [1, 2] });
});
