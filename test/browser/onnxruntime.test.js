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

// The field numbers and element types are those of onnx.proto.
const [FLOAT, INT64, FLOAT16] = [1, 7, 10];
const node = (type, inputs, output) => [
  1,
  message(...[inputs].flat().map((name) => [1, name]), [2, output], [4, type]),
];
const modelOf = (graph) => Uint8Array.from(message([1, 8], [7, graph], [8, message([2, 17])]));

function port(name, type, lengths) {
  const shape = message(...lengths.map((length) => [1, message([1, length])]));
  return message([1, name], [2, message([1, message([1, type], [2, shape])])]);
}

/** An ONNX model that looks up three ids in a table of 8,192 rows. Row `i` has the halves whose bits are 0x2000 + i and 0xc000 + i. */
function embeddingModel() {
  const bits = Uint16Array.from({ length: 2 * 8192 }, (_, k) => (k % 2 ? 0xc000 : 0x2000) + (k >> 1));
  const table = message([1, 8192], [1, 2], [2, FLOAT16], [8, 'table'], [9, new Uint8Array(bits.buffer)]);
  const ports = [
    [11, port('ids', INT64, [1, 3])],
    [12, port('hidden', FLOAT16, [1, 3, 2])],
  ];
  return modelOf(message(node('Gather', ['table', 'ids'], 'hidden'), [2, 'embedding'], [5, table], ...ports));
}

/** An ONNX model whose three logits are the means of the channels. */
function channelMeansModel() {
  const graph = message(
    node('GlobalAveragePool', 'pixels', 'means'),
    node('Flatten', 'means', 'logits'),
    [2, 'channel means'],
    [11, port('pixels', FLOAT, [1, 3, 224, 224])],
    [12, port('logits', FLOAT, [1, 3])],
  );
  return modelOf(graph);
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

test('int64 ids go to onnxruntime-web, and float16 comes back', async () => {
  const [, block] = page.match(/^```js no-run\n(const ids = .*?)^```/ms);
  const session = await ort.InferenceSession.create(embeddingModel(), { executionProviders: ['wasm'] });
  const { embedding } = await runCode(`${block}return { embedding };`, { ort, session });
  const half = (bits) => (bits >> 15 ? -1 : 1) * 2 ** (((bits >> 10) & 31) - 15) * (1 + (bits & 1023) / 1024);
  const values = [0x2000, 0xc000].map(
    (first) => [101, 7592, 102].reduce((sum, id) => sum + half(first + id), 0) / 3,
  );
  expect(embedding.dtype).toBe('float16');
  await expectTensor(embedding.cast('float32'), { shape: [1, 2], values }, { rtol: 2 ** -11 });
  await session.release();
});

// This comes last, as releasing its session destroys the device.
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
