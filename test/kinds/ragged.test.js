import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { deviceInts, expectTensor } from '../support/compare.js';

const rows = [[1, -2, 3], [], [4], [-5, -6]];

describe.each([
  ['arrays', () => tf.ragged.fromArrays(rows)],
  ['splits', () => tf.ragged.fromRowSplits(rows.flat(), [0, 3, 3, 4, 6])],
  ['lengths on the device', () => tf.ragged.fromRowLengths(rows.flat(), deviceInts([3, 0, 1, 2]))],
])('from %s', (_, make) => {
  test('reads back, pads and cuts', async () => {
    const r = make();
    expect([r.rowCount, await r.array(), await r.rowSplits.array()]).toEqual([4, rows, [0, 3, 3, 4, 6]]);
    await expectTensor(r.toDense({ length: 2, pad: 9 }), {
      shape: [4, 2],
      values: [1, -2, 9, 9, 4, 9, -5, -6],
    });
    await expectTensor(r.toSparse().indices, { values: [0, 0, 0, 1, 0, 2, 2, 0, 3, 0, 3, 1] });
  });

  test('reduces each row', async () => {
    const r = make().mapValues((values) => values.mul(3));
    await expectTensor(r.sum(), { values: [6, 0, 12, -33] });
    await expectTensor(r.mean(), { values: [2, Number.NaN, 12, -16.5] }, { rtol: 1e-6 });
    await expectTensor(r.max(), { values: [9, -Infinity, 12, -15] });
    await expectTensor(r.min(), { values: [-6, Infinity, 12, -18] });
  });

  test('gathers rows', async () => {
    const picked = await make().gather(deviceInts([3, 1, 2, 3]));
    await expectTensor(picked.toDense(), { shape: [4, 2], values: [-5, -6, 0, 0, 4, 0, -5, -6] });
    await expect(make().gather([4])).rejects.toThrow(/^gather: index 4 /);
  });
});

test('toDense needs a length when only the device has the splits', () => {
  expect(() => tf.ragged.fromRowSplits([1], deviceInts([0, 1])).toDense()).toThrow(/^toDense: .*\{length\}/);
});

test('entries may have axes, and typed rows keep their dtype', async () => {
  const points = tf.ragged.fromArrays([
    [
      [1, 2],
      [3, 4],
    ],
    [[5, 6]],
  ]);
  await expectTensor(points.sum(), { shape: [2, 2], values: [4, 6, 5, 6] });
  for (const dense of [points.toDense(), points.toSparse().toDense()])
    await expectTensor(dense, { shape: [2, 2, 2], values: [1, 2, 3, 4, 5, 6, 0, 0] });
  await expectTensor(tf.ragged.fromArrays([new Uint8Array([255, 255]), new Uint8Array()]).sum(), {
    dtype: 'int32',
    values: [510, 0],
  });
});

test('no values, and no rows', async () => {
  await expectTensor(tf.ragged.fromArrays([[], []]).toDense({ length: 1, pad: 7 }), { values: [7, 7] });
  expect([await tf.ragged.fromArrays([]).array(), tf.ragged.fromArrays([]).sum().shape]).toEqual([[], [0]]);
});

test('rows around the edges of blocks, and one that spans three levels of them', async () => {
  const lengths = [63, 1, 64, 65, 0, 127, 128, 4096, 4097, 600000, 0, 3];
  const values = new Int32Array(lengths.reduce((a, b) => a + b)).map((_, i) => i);
  let end = 0;
  const sums = lengths.map((length) => {
    end += length;
    return ((length * (2 * end - length - 1)) / 2) | 0;
  });
  await expectTensor(tf.ragged.fromRowLengths(values, lengths).sum(), { values: sums });
});

test('tidy keeps only the ragged tensor that it returns', () => {
  const before = tf.memory();
  tf.tidy(() => tf.ragged.fromArrays(rows).mapValues((values) => values.neg())).dispose();
  expect(tf.memory()).toEqual(before);
});
