/** Firefox does not copy video to a texture, so there it goes through a canvas. */
import * as tf from 'tensorweft';
import { expect, onTestFinished, test } from 'vitest';
import { expectTensor, expectValues } from '../support/compare.js';

const [width, height] = [70, 16];
const colourAt = (i) =>
  i < (width * height) / 2 ? [255, 102, 0] : i % width < 32 ? [0, 51, 204] : [0, 0, 0];
const colours = Array.from({ length: width * height }, (_, i) => colourAt(i));
const expected = { shape: [height, width, 3], values: colours.flat() };
const bytes = Uint8ClampedArray.from(colours.flatMap((colour) => [...colour, 255]));

function paint(canvas) {
  canvas.getContext('2d').putImageData(new ImageData(bytes, width, height), 0, 0);
  return canvas;
}
const canvas = () => paint(Object.assign(document.createElement('canvas'), { width, height }));

test.each([
  ['a canvas', () => new VideoFrame(canvas(), { timestamp: 0 })],
  [
    'bytes',
    () => new VideoFrame(bytes, { format: 'RGBA', codedWidth: width, codedHeight: height, timestamp: 0 }),
  ],
])('fromPixels takes a VideoFrame of %s, which may be closed at once', async (_, make) => {
  const frame = make();
  const pixels = tf.browser.fromPixels(frame);
  frame.close();
  expect(() => tf.browser.fromPixels(frame)).toThrow(/do not close it first/);
  const { bytesUploaded } = await tf.profile(() => expectTensor(pixels, expected));
  expect(bytesUploaded).toBeLessThanOrEqual(navigator.userAgent.includes('Firefox') ? bytes.length : 0);
});

test('fromPixels takes a video element, at the size of its video', async () => {
  const video = Object.assign(document.createElement('video'), { muted: true, width: 9, height: 9 });
  expect(() => tf.browser.fromPixels(video)).toThrow(/Wait until it has loaded/);
  const source = canvas();
  video.srcObject = source.captureStream();
  // A stream has frames only while its canvas is painted.
  const painting = setInterval(() => paint(source), 20);
  document.body.append(video);
  onTestFinished(() => {
    clearInterval(painting);
    video.remove();
  });
  await Promise.all([new Promise((resolve) => video.requestVideoFrameCallback(resolve)), video.play()]);
  const pixels = tf.browser.fromPixels(video);
  expect(pixels.shape).toEqual(expected.shape);
  // Chromium streams 8-bit YUV, which rounds colours and blurs their edges.
  const samples = [3 * width + 5, 12 * width + 5, 12 * width + 60];
  const sampled = await pixels.reshape([-1, 3]).gather(samples).data();
  expectValues(sampled, samples.flatMap(colourAt), { atol: 2 });
});
