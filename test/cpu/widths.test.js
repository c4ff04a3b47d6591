/** The CPU backend's kernels against plain loops, at every length around its vectors and its tiles. */
import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { randomInts } from '../support/random.js';
import { upTo } from '../support/shapes.js';

const add = (a, b) => a + b;
const transposed = (rows) => upTo(rows[0].length, (j) => rows.map((row) => row[j]));
const runningSums = (row) => row.map((_, i) => row.slice(0, i + 1).reduce(add));

/** Each op along the last axis, and the same for one row. Small whole numbers make every answer exact. */
const alongRows = {
  arithmetic: [(x) => x.cast('int32').mul(3).sub(7), (row) => row.map((value) => value * 3 - 7)],
  comparison: [(x) => x.greater(4), (row) => row.map((value) => value > 4)],
  reversal: [(x) => x.reverse(1), (row) => row.toReversed()],
  padding: [
    (x) =>
      x.pad([
        [0, 0],
        [1, 2],
      ]),
    (row) => [0, ...row, 0, 0],
  ],
  sum: [(x) => x.sum(1), (row) => row.reduce(add)],
  sumOfProducts: [
    (x) => x.cast('float32').square().sum(1),
    (row) => row.map((value) => value ** 2).reduce(add),
  ],
  search: [
    (x) => tf.searchSorted(x.sort(1), x),
    (row) => row.map((needle) => row.filter((value) => value < needle).length),
  ],
  max: [(x) => x.max(1), (row) => Math.max(...row)],
  argMin: [(x) => x.argMin(1), (row) => row.indexOf(Math.min(...row))],
  cumsum: [(x) => x.cumsum(1), runningSums],
  cummax: [(x) => x.cummax(1), (row) => row.map((_, i) => Math.max(...row.slice(0, i + 1)))],
  exclusiveCounts: [(x) => x.cast('int32').cumsum(1, true), (row) => [0, ...runningSums(row).slice(0, -1)]],
  product: [
    (x) => x.cast('float32').greater(2).cast('float32').mul(1.5).add(0.5).prod(1),
    (row) => row.reduce((total, value) => total * (value > 2 ? 2 : 0.5), 1),
  ],
  sort: [(x) => x.sort(1), (row) => row.toSorted((a, b) => a - b)],
};

describe.each([...upTo(18, (i) => i + 1), 23, 24, 25, 31, 32, 33, 47, 49, 65])('a length of %i', (length) => {
  const tableOf = (height, seed) => upTo(height, (i) => [...randomInts(length, seed + i, 0, 10)]);

  test.each(['float32', 'int32', 'uint8'])('rows and columns of %s', async (dtype) => {
    for (const height of [1, 3, 5, 9]) {
      const rows = tableOf(height, length);
      const layouts = [tf.tensor(rows, null, dtype), tf.tensor(transposed(rows), null, dtype).T];
      for (const x of layouts)
        for (const [op, loop] of Object.values(alongRows))
          await expectTensor(op(x), { values: rows.flatMap(loop) });
    }
  });

  test('a matrix product, with that length on each side in turn', async () => {
    const [a, b] = [tableOf(37, 1), tableOf(41, 100)];
    const square = upTo(37, (i) => [...randomInts(37, i, 0, 10)]);
    for (const [left, columns] of [
      [a, b],
      [transposed(a), square],
      [square, transposed(a)],
    ]) {
      const values = left.flatMap((row) =>
        columns.map((column) => row.map((value, k) => value * column[k]).reduce(add)),
      );
      await expectTensor(tf.matMul(left, transposed(columns)), { values });
    }
  });

  test('a flattened transpose, far into a long one', async () => {
    const height = Math.floor(2e9 / length);
    const flat = tf
      .range(0, height * length, 1, 'int32')
      .reshape([length, height])
      .T.flatten();
    const first = height * length - 99;
    const values = upTo(99, (i) => ((first + i) % length) * height + Math.floor((first + i) / length));
    await expectTensor(flat.slice(first), { values });
  });

  test('neighbours in a padded table', async () => {
    const rows = tableOf(5, length);
    const [stored, computed] = [tf.tensor(rows), tf.tensor(rows).neg().neg()];
    for (const x of [stored, computed]) {
      const padded = x.pad(
        [
          [2, 1],
          [5, 2],
        ],
        7,
      );
      const shifted = (y, x) => padded.slice([y, x], [5, length]);
      const at = (i, j) => rows[i]?.[j] ?? 7;
      const values = rows.flatMap((row, i) =>
        row.map((_, j) => at(i - 2, j - 5) + at(i + 1, j + 2) + at(i, length - 2 - j)),
      );
      await expectTensor(shifted(0, 0).add(shifted(3, 7)).add(shifted(2, 4).reverse(1)), { values });
    }
  });

  test('a mask, a gather and a scatter', async () => {
    const [row] = tableOf(1, length);
    const [x, ids] = [tf.tensor(row), tf.tensor(row, null, 'int32')];
    await expectTensor(await x.booleanMask(x.greater(4)), { values: row.filter((value) => value > 4) });
    await expectTensor(tf.range(0, 20, 2).gather(ids), { values: row.map((id) => 2 * id) });
    const values = upTo(10, (id) => id * row.filter((value) => value === id).length);
    await expectTensor(x.unsortedSegmentSum(ids, 10), { values });
  });
});

describe.each([3, 12, 13, 19, 64])('%i values', (length) => {
  test('go to their groups singly and in rows, where some ids are negative', async () => {
    const ids = upTo(length, (i) => (i % 9 === 7 ? -1 - i : (i * i) % 5));
    const onDevice = tf.tensor(ids, null, 'int32');
    for (const width of [1, length]) {
      const rows = upTo(length, (i) => [...randomInts(width, i, 1, 10)]);
      const folded = (fold, start) =>
        upTo(5 * width, (i) =>
          rows.reduce(
            (total, row, k) => (ids[k] === Math.floor(i / width) ? fold(total, row[i % width]) : total),
            start,
          ),
        );
      for (const dtype of ['float32', 'int32'])
        await expectTensor(tf.tensor(rows, null, dtype).unsortedSegmentSum(onDevice, 5), {
          values: folded(add, 0),
        });
      await expectTensor(tf.unsortedSegmentMax(tf.tensor(rows, null, 'uint8'), onDevice, 5), {
        values: folded(Math.max, 0),
      });
    }
  });

  test('are refused if one id is too large, wherever it is', async () => {
    for (const bad of [0, length >> 1, length - 1]) {
      const ids = tf.tensor(
        upTo(length, (i) => (i === bad ? 5 : 1)),
        null,
        'int32',
      );
      await expect(tf.ones([length]).unsortedSegmentSum(ids, 5).data()).rejects.toThrow(/5/);
    }
  });

  test('have a product that may leave the range of doubles and come back', async () => {
    const row = (...factors) => upTo(24 * length, (i) => factors[Math.floor(i / (12 * length))]);
    const rows = [
      row(2 ** 120, 2 ** -120),
      row(2 ** -120, 2 ** 120),
      row(2 ** 120, 0),
      row(-(2 ** 120), 1),
      row(2 ** -120, 1),
    ];
    for (const x of [tf.tensor(rows), tf.tensor(transposed(rows)).T])
      await expectTensor(x.prod(1), { values: [1, 1, 0, Infinity, 0] });
  });
});

describe.each([2, 7, 12, 25])('past the edge of a block by %i', (length) => {
  test('a matrix times its transpose, in one block of rows and in two', async () => {
    for (const height of [length, 96 + length]) {
      const rows = upTo(height, (i) => [...randomInts(length % 2 ? 259 : 43, i, 0, 10)]);
      const values = rows.flatMap((row) =>
        rows.map((other) => row.reduce((sum, value, k) => sum + value * other[k], 0)),
      );
      for (const x of [tf.tensor(rows), tf.tensor(transposed(rows)).T])
        await expectTensor(x.matMul(x.T), { values });
    }
  });

  test('a transpose of more than one strip', async () => {
    const rows = upTo(64 + length, (i) => [...randomInts(67, i, 0, 10)]);
    await expectTensor(tf.tensor(rows).T.add(0), { values: transposed(rows).flat() });
  });

  test.each([3, 16, 17])('the top %i of long rows: falling, rising and with ties', async (k) => {
    const count = 800 + length;
    const rows = [upTo(count, (i) => -i), upTo(count), [...randomInts(count, length, 0, 200)]];
    const values = rows.flatMap((row) =>
      upTo(count)
        .sort((i, j) => row[j] - row[i])
        .slice(0, k),
    );
    await expectTensor(tf.topk(rows, k).indices, { values });
  });
});
