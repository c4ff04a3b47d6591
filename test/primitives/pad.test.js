/** Padding loads a buffer with no clamps, and anything else with them. Both must agree with a plain loop through any view. */
import fc from 'fast-check';
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { deviceInts, expectTensor, stored } from '../support/compare.js';

const counting = (size) => Int32Array.from({ length: size }, (_, i) => (i % 250) + 1);

function padLoop(values, [height, width], [[top, bottom], [left, right]], filler) {
  const out = [];
  for (let y = -top; y < height + bottom; y++)
    for (let x = -left; x < width + right; x++)
      out.push(y < 0 || y >= height || x < 0 || x >= width ? filler : values[y * width + x]);
  return out;
}

const sides = fc.tuple(fc.nat(3), fc.nat(3));

test('a buffer, an expression and bytes, whole and through views', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 5 }),
      fc.integer({ min: 1, max: 9 }),
      sides,
      sides,
      async (height, width, ...paddings) => {
        const values = counting(height * width);
        const expected = padLoop(values, [height, width], paddings, 7);
        const x = tf.tensor(values, [height, width]);
        for (const source of [x, x.add(1).sub(1), tf.tensor(Uint8Array.from(values), x.shape)]) {
          const padded = source.pad(paddings, 7);
          await expectTensor(padded.flatten().at('::-1'), { values: [...expected].reverse() });
          await expectTensor(padded.at('-1'), { values: expected.slice(-padded.shape[1]) });
          await expectTensor(padded, { values: expected });
        }
      },
    ),
    { seed: 1, numRuns: 8 },
  ));

test.each([
  [181, 183],
  [31, 1101],
])('a stencil on [%i, %i] is one kernel, and takes nothing from beyond the edge', async (height, width) => {
  const values = Float32Array.from(counting(height * width));
  // It is the next in memory after the end of the row above.
  values[width] = Infinity;
  const grid = await stored(tf.tensor(values, [height, width]));
  const border = [
    [1, 1],
    [1, 1],
  ];
  const padded = grid.pad(border);
  const corners = [
    [0, 1],
    [2, 1],
    [1, 0],
    [1, 2],
  ];
  const { kernels, result } = await tf.profile(() =>
    corners.reduce((sum, corner) => sum.add(padded.slice(corner, grid.shape)), grid),
  );
  expect(kernels.length).toBe(1);
  const plain = padLoop(values, grid.shape, border, 0);
  const at = (i, [y, x]) => plain[(Math.floor(i / width) + y) * (width + 2) + (i % width) + x];
  await expectTensor(result, {
    values: values.map((own, i) => corners.reduce((sum, corner) => sum + at(i, corner), own)),
  });
});

test('a bad index under the padding is reported, and a good one is not', async () => {
  await expectTensor(tf.gather([5, 6], deviceInts([1, 0])).pad([[2, 1]]), { values: [0, 0, 6, 5, 0] });
  await expect(
    tf
      .gather([5, 6], deviceInts([1, 2]))
      .pad([[2, 1]])
      .at(':3')
      .data(),
  ).rejects.toThrow(/index 2/);
});
