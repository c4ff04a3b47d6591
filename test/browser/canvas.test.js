import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { deviceInts, expectTensor, stored } from '../support/compare.js';
import { randomInts } from '../support/random.js';

const [width, height] = [70, 3];
const bytes = Uint8ClampedArray.from(randomInts(4 * width * height, 1, 0, 256), (value, i) =>
  i % 4 === 3 ? 255 : value,
);

function painted(canvas) {
  Object.assign(canvas, { width, height })
    .getContext('2d')
    .putImageData(new ImageData(bytes, width, height), 0, 0);
  return canvas;
}

const canvas = () => painted(document.createElement('canvas'));
const sources = [
  ['a canvas', canvas],
  ['an OffscreenCanvas', () => painted(new OffscreenCanvas(1, 1))],
  ['an ImageBitmap', () => createImageBitmap(canvas())],
];
const colours = { shape: [height, width, 3], values: bytes.filter((_, i) => i % 4 < 3) };

test.each(sources)('fromPixels takes %s with no upload and no dispatch', async (_, make) => {
  const source = await make();
  let pixels;
  const { dispatches, bytesUploaded } = await tf.profile(() => {
    pixels = tf.browser.fromPixels(source);
  });
  source.close?.();
  const read = await tf.profile(() => expectTensor(pixels, colours));
  expect([dispatches, bytesUploaded, read.bytesUploaded]).toEqual([0, 0, 0]);
});

test('and on the CPU backend', async () => {
  await tf.setBackend('cpu');
  const pixels = tf.browser.fromPixels(canvas());
  await tf.setBackend('webgpu');
  await expectTensor(pixels, colours);
});

test('draw paints a canvas', async () => {
  const target = document.createElement('canvas');
  await tf.browser.draw(tf.browser.fromPixels(canvas()).div(255), target);
  expect(target.getContext('2d').getImageData(0, 0, target.width, target.height).data).toEqual(bytes);
});

test('dataSync reads values that only the GPU has, bit for bit', async () => {
  const values = randomInts(600001, 2, -(2 ** 31), 2 ** 31);
  const x = await stored(tf.tensor(values).add(0));
  expect(x.dataSync().every((value, i) => value === values[i])).toBe(true);
  expect(x.at(':3').cast('uint8').dataSync()).toEqual(Uint8Array.from(values.subarray(0, 3)));
  expect(x.at(':2').mul(0).div([1, 0]).arraySync()).toEqual([0, Number.NaN]);
});

test.each(['float16', 'float64', 'int64', 'complex64'])(
  'dataSync gives all the values of %s',
  async (dtype) => {
    const x = tf.range(1, 4).cast(dtype);
    const doubled = await stored(x.add(x));
    expect([...doubled.dataSync()].map(Number)).toEqual(
      dtype === 'complex64' ? [2, 0, 4, 0, 6, 0] : [2, 4, 6],
    );
  },
);

test("dataSync of a user's kernel works at its first call, and throws if that does not compile", async () => {
  const kernelOf = (value) =>
    tf.kernel({
      name: 'own',
      wgsl: `@group(0) @binding(0) var<storage, read> x: array<f32>;
        @group(0) @binding(1) var<storage, read_write> out: array<f32>;
        @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
          if (id.x < arrayLength(&out)) { out[id.x] = ${value}; }
        }`,
    });
  expect([...kernelOf('x[id.x] + 1.0')([1, 2, 3]).dataSync()]).toEqual([2, 3, 4]);
  const broken = kernelOf('missing(x[id.x])')([1, 2, 3]);
  expect(() => broken.dataSync()).toThrow(/^dataSync: /);
  await expect(broken.data()).rejects.toThrow();
});

test('but not before an index on the device has been checked', async () => {
  const picked = (await stored(tf.range(0, 3).add(1))).gather(await stored(deviceInts([3])));
  expect(() => picked.dataSync()).toThrow(/^dataSync: .*await x\.data\(\)/);
  await expect(picked.data()).rejects.toThrow(/^gather: index 3/);
});

test('a 1080p canvas is model-ready in two dispatches, and its pixels are never uploaded', async () => {
  const frame = new OffscreenCanvas(1920, 1080);
  frame.getContext('2d').fillRect(0, 0, 1920, 1080);
  const { dispatches, bytesUploaded, bytesDownloaded } = await tf.profile(() => {
    const small = tf.image.resize(tf.browser.fromPixels(frame).cast('uint8'), [256, 455]);
    const input = tf.image.normalize(tf.image.centerCrop(small, [224, 224]).div(255), 0.5, [0.2, 0.3, 0.4]);
    return tf.evaluate(input.transpose([2, 0, 1]).expandDims());
  });
  expect([dispatches, bytesDownloaded]).toEqual([2, 0]);
  // Only the filter's tables.
  expect(bytesUploaded).toBeLessThan(128 * 1024);
});
