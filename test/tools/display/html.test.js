import * as tf from 'tensorweft';
import { expect, test } from 'vitest';

const cellsOf = (html) => [...html.matchAll(/<td[^>]*>(.*?)<\/td>/g)].map(([, text]) => text.trim());

/** The first picture, as rows of RGBA pixels. A browser's own decoder must accept it too. */
async function pixelsOf(html) {
  const bytes = Uint8Array.from(atob(/base64,([^"]*)/.exec(html)[1]), (letter) => letter.charCodeAt(0));
  await globalThis.createImageBitmap?.(new Blob([bytes]));
  const [width, height, length] = [16, 20, 33].map((at) => new DataView(bytes.buffer).getUint32(at));
  const stream = new Blob([bytes.slice(41, 41 + length)])
    .stream()
    .pipeThrough(new DecompressionStream('deflate'));
  const raw = new Uint8Array(await new Response(stream).arrayBuffer());
  return Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => [
      ...raw.subarray(y * (4 * width + 1) + 1 + 4 * x).subarray(0, 4),
    ]),
  );
}

test('tables hold the values, for any rank and for ragged rows', async () => {
  expect(cellsOf(await tf.toHTML(3))).toEqual(['3.']);
  expect(cellsOf(await tf.toHTML([[[1, -2]], [[NaN, 4]]]))).toEqual(['1.', '-2.', 'nan', '4.']);
  expect(cellsOf(await tf.ragged.fromArrays([[1], [], [2, 3]]).toHTML())).toEqual(['1.', '2.', '3.']);
  const long = await tf.range(0, 5000, 1, 'int32').toHTML({ edgeItems: 1 });
  expect([cellsOf(long), long.includes('>4999</th>')]).toEqual([['0', '4999'], true]);
  expect(cellsOf(await tf.zeros(Array(6).fill(7)).toHTML())).toHaveLength(2 ** 6);
  for (const empty of [tf.zeros([0, 3]), tf.sparseTensor([], [], [0, 3])])
    expect(await empty.toHTML()).toContain('[]');
});

test('names and labels stay text', async () => {
  const names = ['<u>a', '<u>b', '<u>"c"&'];
  const html = await tf
    .named([[[1]]], names, Object.fromEntries(names.map((name) => [name, ['<u>']])))
    .toHTML();
  expect(html).not.toMatch(/<u>|"c"/);
  expect(html.match(/&#60;u&#62;/g)).toHaveLength(9);
});

test('an image keeps its pixels, as bytes or as fractions', async () => {
  const bytes = tf.range(0, 216, 1, 'int32').reshape([8, 9, 3]).cast('uint8');
  const expected = (await bytes.array()).map((row) => row.map((pixel) => [...pixel, 255]));
  expect(await pixelsOf(await bytes.toHTML())).toEqual(expected);
  expect(await pixelsOf(await bytes.div(255).toHTML())).toEqual(expected);
  expect((await tf.zeros([20, 8, 8, 1]).toHTML()).match(/<img/g)).toHaveLength(8);
});

test('a heat map colours by sign and size, and a large one is thinned on the device', async () => {
  const [row] = await pixelsOf(await tf.toHTML([[-4, 0, 1, NaN]], { view: 'heatmap' }));
  expect(row.map(([red, , blue, alpha]) => [red > blue, alpha])).toEqual([
    [false, 255],
    [true, 0],
    [true, 64],
    [true, 255],
  ]);
  const { result, bytesDownloaded } = await tf.profile(() =>
    tf
      .range(0, 4096 ** 2)
      .reshape([4096, 4096])
      .toHTML(),
  );
  expect(result).toContain('each 16 × 16 block');
  expect(bytesDownloaded).toBeLessThanOrEqual(4 * 256 ** 2);
});

test('a sparsity plot marks the block of each entry of a huge tensor', async () => {
  const s = tf.sparseTensor(
    [
      [0, 0],
      [1279999999, 30000000],
    ],
    [1, 2],
    [128e7, 128e7],
  );
  const marked = (await pixelsOf(await s.toHTML())).flatMap((row, y) =>
    row.flatMap((pixel, x) => (pixel[3] ? [[y, x]] : [])),
  );
  expect(marked).toEqual([
    [0, 0],
    [127, 3],
  ]);
});

test('a small sparse tensor shows its values too, though it is disposed meanwhile', async () => {
  const s = tf.sparseTensor([[0, 1]], [7], [1, 2]);
  const html = s.toHTML();
  s.dispose();
  expect(await html).toMatch(/alt="sparsity plot".*\[\[· {2}7\.\]\]/s);
});

test('a constant matrix does not look like zeros', async () => {
  const alphaOf = async (value) => (await pixelsOf(await tf.fill([40, 40], value).toHTML()))[0][0][3];
  expect([await alphaOf(0), await alphaOf(1), await alphaOf(-3)]).toEqual([0, 128, 128]);
});

test('a view that does not suit the tensor is refused', async () => {
  await expect(tf.toHTML([1], { view: 'heatmap' })).rejects.toThrow(
    /^toHTML: view 'heatmap' needs .* two axes.*\[1\]/,
  );
  await expect(tf.toHTML([1], { view: 'pie' })).rejects.toThrow(/^toHTML: view must be one of/);
});

test('Jupyter gets HTML with a plain twin, or the reason why not', async () => {
  const x = tf.tensor([1, 2]);
  const display = () => x[Symbol.for('Jupyter.display')]();
  expect(await display()).toEqual({ 'text/plain': await x.format(), 'text/html': await x.toHTML() });
  x.dispose();
  expect(await display()).toEqual({ 'text/plain': 'Tensor shape=[2] dtype=float32\n(disposed)' });
});
