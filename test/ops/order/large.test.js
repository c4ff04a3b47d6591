/** Sizes around the edges of blocks and tiles, and up to a million, against plain loops. */
import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor, stored } from '../../support/compare.js';
import { randomFloats, randomInts } from '../../support/random.js';

/** With ties, NaN, both zeros and both infinities. */
function awkwardFloats(count, seed) {
  const specials = [Number.NaN, 0, -0, Infinity, -Infinity, 0.5];
  const kinds = randomInts(count, seed + 1, 0, 40);
  return randomFloats(count, seed, -1e6, 1e6).map((value, i) => specials[kinds[i]] ?? value);
}

function stableOrder(values, length, sign = 1) {
  const rank = (value) => (Number.isNaN(value) ? 1e300 : Math.min(Math.max(sign * value, -1e200), 1e200));
  const ranks = Float64Array.from(values, rank);
  const order = new Int32Array(values.length).map((_, i) => i % length);
  for (let start = 0; start < values.length; start += length) {
    order.subarray(start, start + length).sort((a, b) => ranks[start + a] - ranks[start + b] || a - b);
  }
  return order;
}

const shapes = [2, 7, 8, 9, 17, 129, 1000, 4097, 16384, 16385, 32769].map((length) => [3, length]);

describe.each([...shapes, [20001, 3], [1, 70001]])('%i rows of %i', (rows, length) => {
  test('argsort is stable', async () => {
    const values = awkwardFloats(rows * length, 1);
    const x = tf.tensor(values, [rows, length]);
    await expectTensor(x.argsort(), { values: stableOrder(values, length) });
    await expectTensor(x.T.argsort(0, { descending: true }).T, { values: stableOrder(values, length, -1) });
  });

  test('topk takes the lower index of ties', async () => {
    const values = randomInts(rows * length, 2, 0, 200);
    const k = Math.min(length, 5);
    const { indices } = tf.tensor(values, [rows, length], 'uint8').topk(k);
    await expectTensor(indices, { values: stableOrder(values, length, -1).filter((_, i) => i % length < k) });
  });
});

test('topk finds values in the last, short block, and fills up with NaN', async () => {
  const x = tf.fill([1003], Number.NaN).with([[1002, 500]], [-Infinity, 1]);
  await expectTensor(x.topk(4).indices, { values: [500, 1002, 0, 1] });
});

test.each([1, 40, 49, 700])('the top %i of a row that rises, and of one that falls', async (k) => {
  const length = 30011;
  const x = tf.stack([tf.range(0, length), tf.range(length, 0, -1)]);
  const places = Array.from({ length: k }, (_, i) => i);
  await expectTensor(x.topk(k).indices, { values: [...places.map((i) => length - 1 - i), ...places] });
});

test('a small k sorts a small part of the row', async () => {
  const x = await stored(tf.tensor(randomFloats(2 ** 18, 1)));
  const { kernels } = await tf.profile(() => x.topk(8).indices);
  expect(Math.max(...kernels.map(({ outputBytes }) => outputBytes))).toBeLessThan(x.size / 16);
});

describe('a million values', () => {
  const count = 1_000_003;

  test('sort, over the whole range of int32', async () => {
    const values = randomInts(count, 3, -(2 ** 31), 2 ** 31);
    await expectTensor(tf.sort(values), { values: values.slice().sort() });
  });

  test('booleanMask reads back one count', async () => {
    const values = awkwardFloats(count, 4);
    const x = await stored(tf.tensor(values));
    const { bytesDownloaded, result } = await tf.profile(() => x.booleanMask(x.less(1)));
    expect(bytesDownloaded).toBeLessThanOrEqual(4);
    await expectTensor(result, { values: values.filter((value) => value < 1) });
  });

  test('searchSorted and histogram', async () => {
    const values = randomInts(count, 5, -10, 3000);
    const counts = new Int32Array(1000);
    for (const value of values) if (value >= 0) counts[Math.floor(value / 3)]++;
    await expectTensor(tf.histogram(values, 1000, [0, 3000]), { values: counts });
    await expectTensor(tf.range(0, count, 1, 'int32').mul(2).lowerBound(values), {
      values: values.map((value) => Math.ceil(Math.max(value, 0) / 2)),
    });
  });
});

test('unique, isin and quantiles of many values', async () => {
  const values = randomInts(50001, 6, 0, 30000).map((value) => value * 71000);
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  let found;
  const { submits, bytesDownloaded } = await tf.profile(async () => {
    found = await tf.unique(values);
  });
  expect(submits).toBeLessThanOrEqual(1);
  expect(bytesDownloaded).toBeLessThanOrEqual(4);
  await expectTensor(found.values, { values: [...counts.keys()] });
  await expectTensor(found.counts, { values: [...counts.values()] });
  await expectTensor(found.values.gather(found.indices), { values });
  const probes = new Int32Array(30000).map((_, i) => i * 71000);
  await expectTensor(tf.isin(probes, values), { values: probes.map((probe) => counts.has(probe)) });
  const sorted = values.slice().sort();
  await expectTensor(
    tf.quantile(values, [0.1, 0.99998]),
    { values: [sorted[5000], sorted[49999]] },
    { rtol: 1e-6 },
  );
});

test('an input may be disposed while the count is read, and nothing leaks', async () => {
  const [x, mask] = await stored([tf.range(0, 4).add(1), tf.range(0, 4).greater(1)]);
  const pending = tf.tidy(() => [x.booleanMask(mask), x.atAsync(mask, null), x.unique()]);
  tf.dispose([x, mask]);
  const [a, b, { values }] = await Promise.all(pending);
  await expectTensor(tf.concat([a, b.flatten(), values]), { values: [3, 4, 3, 4, 1, 2, 3, 4] });
});

test.each([
  [1, 4, 4, 4],
  [2, 5, 7, 3],
  [1, 67, 130, 69],
  [1, 3, 20001, 2],
  [1, 200, 64, 192],
  [1, 1025, 3, 1027],
])('matMul of %i × [%i, %i] by %i columns, plain and transposed', async (batch, m, k, n) => {
  const [a, b] = [randomInts(batch * m * k, 1, -4, 5), randomInts(batch * k * n, 2, -4, 5)];
  const values = new Float32Array(batch * m * n).map((_, i) => {
    const row = Math.floor(i / n);
    let sum = 0;
    for (let step = 0; step < k; step++)
      sum += a[row * k + step] * b[(Math.floor(row / m) * k + step) * n + (i % n)];
    return sum;
  });
  const [x, y] = [tf.tensor(a, [batch, m, k], 'float32'), tf.tensor(b, [batch, k, n], 'float32')];
  await expectTensor(x.matMul(y), { values });
  const { kernels, result } = await tf.profile(() => y.matMul(x, true, true).relu());
  expect(kernels.map(({ name }) => name)).toEqual(['matMul']);
  await expectTensor(result.swapAxes(1, 2), { values: values.map((value) => Math.max(value, 0)) });
});

describe.each([0, 1, 3, 63, 64, 65, 128, 130, 4099])('a mask of %i values', (count) => {
  const patterns = {
    none: () => false,
    all: () => true,
    'the last': (i) => i === count - 1,
    some: (i) => (i * i) % 7 < 2 && i % 200 < 120,
  };
  test.each(Object.keys(patterns))('keeps %s', async (name) => {
    const mask = tf.tensor(
      Array.from({ length: count }, (_, i) => patterns[name](i)),
      [count],
      'bool',
    );
    const bytes = Uint8Array.from({ length: count }, (_, i) => i * 7);
    const values = bytes.filter((_, i) => patterns[name](i));
    await expectTensor(await tf.booleanMask(bytes, mask), { values, dtype: 'uint8' });
    await expectTensor(await tf.tensor(bytes).reverse().mul(0.5).booleanMask(mask.reverse()), {
      values: Float32Array.from(values, (value) => value / 2).reverse(),
    });
  });
});

test('a bad index fails a masked result even where the mask drops it', async () => {
  const indices = tf.range(0, 200, 1, 'int32');
  const kept = await tf.gather(tf.range(0, 199), indices).booleanMask(indices.less(3));
  await expect(kept.data()).rejects.toThrow(/gather.*199/);
});

test('a mask that rounds floats is computed once, so its count and its picks agree', async () => {
  const x = await stored(tf.range(0, 200));
  const pick = async () => (await x.booleanMask(x.mul(0.5).add(1).less(2.5))).array();
  const { result, kernels } = await tf.profile(pick);
  expect(result).toEqual([0, 1, 2]);
  expect(kernels.filter(({ fused }) => fused.includes('mul'))).toHaveLength(1);
});
