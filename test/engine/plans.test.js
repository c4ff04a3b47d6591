/** A plan is kept under the structure of its graph, and must take nothing else from the graph that it was made for. */
import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { deviceInts, expectTensor, stored } from '../support/compare.js';

test('a loop that repeats a graph plans it once, whatever its values and scalars', async () => {
  const { plansMade, result } = await tf.profile(async () => {
    const totals = [];
    for (let i = 1; i <= 5; i++)
      totals.push(
        await tf
          .tensor([
            [i, 2],
            [3, 4],
          ])
          .mul(i)
          .gather([1, 0])
          .sum(1)
          .array(),
      );
    return totals;
  });
  expect(result).toEqual([1, 2, 3, 4, 5].map((i) => [7 * i, i * i + 2 * i]));
  expect(plansMade).toBe(1);
});

test('graphs that differ in one detail do not share a plan', async () => {
  const [x, y] = await stored([tf.tensor([1, 2, 3, 4]), tf.tensor([10, 20, 30, 40])]);
  await expectTensor(x.at(':2').sub(y.at(':2')), { values: [-9, -18] });
  await expectTensor(x.at('2:').sub(y.at(':2')), { values: [-7, -16] });
  await expectTensor(x.at('2:').sub(x.at(':2')), { values: [2, 2] });
  for (const value of [0, -0, 5]) expect(await tf.fill([2], value).array()).toEqual([value, value]);
  for (const value of [Number.NaN, Infinity, -Infinity])
    await expectTensor(
      tf.scan((_, item) => item.add(value), x, 0),
      { values: [value, value, value, value] },
    );
});

test('a plan that is used again reports the bad index of its own graph', async () => {
  await expect(tf.gather([1, 2], deviceInts([5])).data()).rejects.toThrow(/^gather: index 5/);
  await expect(tf.gatherND([1, 2], deviceInts([[7]])).data()).rejects.toThrow(/^gatherND: index 7/);
  await expectTensor(tf.gather([1, 2], deviceInts([1])), { values: [2] });
});

test('a primitive with several outputs runs once, and frees those that nobody wants', async () => {
  const split = tf.kernel({
    wgsl: `
      @group(0) @binding(0) var<storage, read> x: array<f32>;
      @group(0) @binding(1) var<storage, read> y: array<f32>;
      @group(0) @binding(2) var<storage, read_write> sums: array<f32>;
      @group(0) @binding(3) var<storage, read_write> products: array<f32>;
      @compute @workgroup_size(1) fn main(@builtin(workgroup_id) id: vec3u) {
        sums[id.x] = x[id.x] + y[id.x];
        products[id.x] = x[id.x] * y[id.x];
      }`,
    outputs: (x) => [x, x],
    cpu([x, y], [sums, products]) {
      sums.set(x.map((value, i) => value + y[i]));
      products.set(x.map((value, i) => value * y[i]));
    },
  });
  const x = await stored(tf.tensor([3, 4]));
  const [sums, products] = split(x, x);
  await expectTensor(products, { values: [9, 16] });
  expect((await tf.profile(() => sums.array())).kernels).toEqual([]);
  await expectTensor(sums, { values: [6, 8] });
  const { numBytes } = tf.memory();
  using kept = await stored(tf.tidy(() => split(x, x)[1]));
  expect(tf.memory().numBytes).toBeLessThanOrEqual(numBytes + 4 * kept.size);
});

test('a composite is expanded once, and frees what it makes on the way', async () => {
  const values = Float32Array.from({ length: 5000 }, (_, i) => (i * 7919) % 5003);
  const x = await stored(tf.tensor(values));
  const { numBytes } = tf.memory();
  const { plansMade } = await tf.profile(async () => {
    for (const sign of [1, -1, 2]) {
      using indices = tf.tidy(() => x.mul(sign).topk(3).indices);
      const order = [...values.keys()].sort((a, b) => sign * (values[b] - values[a]));
      expect(await indices.array()).toEqual(order.slice(0, 3));
    }
  });
  expect(plansMade).toBe(1);
  expect(tf.memory().numBytes).toBeLessThanOrEqual(numBytes);
});

test('a composite of a constant does not keep its value', async () => {
  for (const value of [3, 4])
    await expectTensor(tf.fill([900], value).topk(2).values, { values: [value, value] });
});
