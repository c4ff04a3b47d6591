/** Runs the manual's hand-over to onnxruntime-web. */
import * as ort from 'onnxruntime-web/webgpu';
import { expect, test, vi } from 'vitest';
import page from '../../docs/images.md?raw';
import { expectTensor } from '../support/compare.js';
import { runCode } from '../support/fixtures.js';

const varint = (n) => (n < 128 ? [n] : [(n & 127) | 128, ...varint(n >> 7)]);

/** A protocol buffer from pairs of a field's number and its value: a number, a string or a message. */
const message = (...fields) =>
  fields.flatMap(([number, value]) => {
    if (typeof value === 'number') return [...varint(8 * number), ...varint(value)];
    const bytes = typeof value === 'string' ? new TextEncoder().encode(value) : value;
    return [...varint(8 * number + 2), ...varint(bytes.length), ...bytes];
  });

/** An ONNX model whose three logits are the means of the channels. The field numbers are those of onnx.proto. */
function channelMeansModel() {
  const node = (type, input, output) => [1, message([1, input], [2, output], [4, type])];
  const floats = (name, lengths) => {
    const shape = message(...lengths.map((length) => [1, message([1, length])]));
    return message([1, name], [2, message([1, message([1, 1], [2, shape])])]);
  };
  const graph = message(
    node('GlobalAveragePool', 'pixels', 'means'),
    node('Flatten', 'means', 'logits'),
    [2, 'channel means'],
    [11, floats('pixels', [1, 3, 224, 224])],
    [12, floats('logits', [1, 3])],
  );
  return Uint8Array.from(message([1, 8], [7, graph], [8, message([2, 17])]));
}

/** One colour in the middle, between black bars that the crop removes. */
function frameOf(colour) {
  const canvas = new OffscreenCanvas(1920, 1080);
  const context = canvas.getContext('2d');
  context.fillRect(0, 0, 1920, 1080);
  context.fillStyle = `rgb(${colour})`;
  context.fillRect(400, 0, 1120, 1080);
  return canvas;
}

test('a 1080p frame goes to onnxruntime-web and its logits come back, with no download', async () => {
  const [, block] = page.match(/^```js no-run\n(import \* as ort.*?)^```/ms);
  const body = `${block.replace(/^import .*/gm, '')}return { session, logits, best };`;
  const colour = [40, 200, 90];
  const scope = { ort, model: channelMeansModel(), picture: frameOf(colour) };
  // Every download maps a buffer, whichever library asks for it.
  const mapAsync = vi.spyOn(GPUBuffer.prototype, 'mapAsync');
  const { session, logits, best } = await runCode(body, scope);
  const mapped = mapAsync.mock.calls.length;
  mapAsync.mockRestore();
  expect([best, mapped]).toEqual([1, 1]);
  const [mean, std] = [
    [0.485, 0.456, 0.406],
    [0.229, 0.224, 0.225],
  ];
  const values = colour.map((level, i) => (level / 255 - mean[i]) / std[i]);
  await expectTensor(logits, { shape: [1, 3], values }, { rtol: 1e-3 });
  await session.release();
});
