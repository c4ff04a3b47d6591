import fc from 'fast-check';
import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor, stored } from '../support/compare.js';
import { randomFloats, randomInts } from '../support/random.js';
import { sizeOf } from '../support/shapes.js';

const dispatches = async (fn) => (await tf.profile(fn)).dispatches;

describe('counts', () => {
  test('a chain of six broadcast ops is one dispatch', async () => {
    const [x, row, column] = [tf.ones([64, 32]), tf.range(1, 33), tf.range(0, 64).at(':, None')];
    await tf.evaluate(x, row, column);
    const { dispatches, result } = await tf.profile(() =>
      x.sub(column).mul(row).add(1).abs().div(row.sqrt()).maximum(column),
    );
    expect(dispatches).toBe(1);
    const at = (i, j) => Math.max(Math.abs((1 - i) * j + 1) / Math.sqrt(j), i);
    await expectTensor(
      result,
      { values: Array.from({ length: 2048 }, (_, i) => at(i >> 5, (i & 31) + 1)) },
      { rtol: 1e-5 },
    );
  });

  test('a view is no dispatch and no memory', async () => {
    const x = await stored(tf.range(0, 24).reshape([2, 3, 4]));
    const before = tf.memory().numBytes;
    const views = () => [
      x.T,
      x.at('::-1, 1'),
      x.broadcastTo([5, 2, 3, 4]),
      x.reshape([6, 4]),
      x.T.flatten(),
      x.unstack(1),
    ];
    expect(await dispatches(views)).toBe(0);
    expect(tf.memory().numBytes).toBeLessThanOrEqual(before);
  });

  test('views, gathers and maps fuse into a reduction, and so does what follows it', async () => {
    const x = await stored(tf.range(0, 12).reshape([3, 4]));
    const { dispatches, result } = await tf.profile(() => x.T.gather([3, 0]).square().sum(1).add(1).neg());
    expect(dispatches).toBe(1);
    await expectTensor(result, { values: [-180, -81] });
  });

  test('a costly value that is broadcast is computed once', async () => {
    const [x, row] = [await stored(tf.ones([100, 8])), await stored(tf.ones([8]))];
    const { kernels } = await tf.profile(() => x.mul(row.sin()));
    expect(kernels.map(({ fused }) => fused)).toEqual([['sin'], ['mul']]);
  });

  test('a costly value is stored the second time that a read needs it', async () => {
    const costly = (await stored(tf.ones([8]))).sin();
    const sines = async (k) =>
      (await tf.profile(() => costly.add(k))).kernels.flatMap(({ fused }) => fused).includes('sin');
    expect([await sines(1), await sines(2), await sines(3)]).toEqual([true, true, false]);
  });
});

describe('large graphs', () => {
  test('an expression of 20 stored inputs', async () => {
    const inputs = Array.from({ length: 20 }, (_, i) => tf.tensor([i, i * i]));
    await expectTensor(
      inputs.reduce((sum, x, i) => sum.add(x.mul(i % 2 ? 1 : -1))),
      { values: [10, 190] },
    );
    await expectTensor(tf.addN(inputs).sum(), { values: [2660] });
  });

  test('30,000 chained ops before one read', async () => {
    let y = tf.tensor([0, 1, 2]);
    for (let i = 0; i < 15000; i++) y = y.add(3).sub(2);
    await expectTensor(y, { values: [15000, 15001, 15002] });
  });

  test('30,000 chained views that cannot merge', async () => {
    let y = tf.range(0, 6).reshape([2, 3]);
    // This shuffle has order 4.
    for (let i = 0; i < 15001; i++) y = y.T.reshape([2, 3]);
    await expectTensor(y, { values: [0, 3, 1, 4, 2, 5] });
  });

  test('a value used twice, 60 times over', async () => {
    let y = tf.tensor([1, -2.5]);
    for (let i = 0; i < 60; i++) y = y.add(y).mul(0.5);
    await expectTensor(y, { values: [1, -2.5] });
  });

  test('a stencil, 60 times over', async () => {
    let y = tf.range(0, 64);
    for (let i = 0; i < 60; i++) y = y.at('1:').add(y.at(':-1')).mul(0.5);
    await expectTensor(y, { values: [30, 31, 32, 33] });
  });

  test('20 million elements', async () => {
    const size = 20_000_003;
    using x = await stored(tf.range(0, size, 1, 'int32'));
    using y = x.reverse().mul(3).add(x);
    await expectTensor(y, { values: new Int32Array(size).map((_, i) => 3 * (size - 1 - i) + i) });
    await expectTensor(x.bitwiseAnd(1).sum(), { values: [(size - 1) / 2] });
    await expectTensor(x.bitwiseAnd(1).cumsum().equal(x.add(1).rightShift(1)).all(), { values: [1] });
    using spread = tf.scatterND(x, tf.ones([size], 'int32'), [size]);
    await expectTensor(tf.stack([spread.min(), spread.max()]), { values: [1, 1] });
  });
});

describe.each([
  [1, 1],
  [3, 5],
  [7, 4],
  [257, 129],
  [256, 132],
  [11000, 3],
])('elementwise on [%i, %i]', (rows, columns) => {
  const size = rows * columns;
  const each = (at) => Array.from({ length: size }, (_, i) => at(Math.floor(i / columns), i % columns, i));

  test.each(['int32', 'uint8'])(
    '%s broadcasts, views, gathers and joins agree with a loop',
    async (dtype) => {
      const [a, r, c] = [size, rows, columns].map((count, seed) => randomInts(count, seed + 1, 0, 256));
      const picks = randomInts(rows, 9, 0, rows);
      const [x, perRow, perColumn] = [
        tf.tensor(a, [rows, columns], dtype),
        tf.tensor(r, [rows, 1], dtype),
        tf.tensor(c, null, dtype),
      ];
      await expectTensor(x.bitwiseXor(perRow).maximum(perColumn), {
        dtype,
        values: each((i, j, k) => Math.max(a[k] ^ r[i], c[j])),
      });
      await expectTensor(x.reverse(0).sub(x.reverse(1)), {
        values: each((i, j) => a[(rows - 1 - i) * columns + j] - a[i * columns + columns - 1 - j]),
      });
      await expectTensor(x.gather(tf.tensor(picks)), { values: each((i, j) => a[picks[i] * columns + j]) });
      await expectTensor(tf.concat([perRow, x, x], 1).at(':', { start: 1, stop: columns + 1 }), {
        values: a,
      });
      await expectTensor(tf.concat([x, x], 1).at(':', { start: columns }), { values: a });
    },
  );
});

test('random chains of views and maps agree with nested arrays', async () => {
  const steps = {
    transpose: [(x) => x.T, (m) => m[0].map((_, j) => m.map((row) => row[j]))],
    flip: [(x) => x.reverse(1), (m) => m.map((row) => [...row].reverse())],
    odd: [(x) => x.at('::2'), (m) => m.filter((_, i) => i % 2 === 0)],
    tile: [(x) => x.tile([1, 2]), (m) => m.map((row) => [...row, ...row])],
    refold: [
      (x) => x.reshape([x.shape[1], -1]),
      (m) => m[0].map((_, i) => m.flat().slice(i * m.length, (i + 1) * m.length)),
    ],
    centre: [(x) => x.sub(x.at(':, :1')), (m) => m.map((row) => row.map((value) => value - row[0]))],
    pick: [(x) => x.gather([x.shape[0] - 1, 0, 0]), (m) => [m.at(-1), m[0], m[0]]],
    total: [
      (x) => x.add(x.sum(1, true)),
      (m) => m.map((row) => row.map((value) => (value + row.reduce((a, b) => a + b)) | 0)),
    ],
  };
  const chains = fc.array(fc.constantFrom(...Object.keys(steps)), { minLength: 2, maxLength: 7 });
  const property = fc.asyncProperty(
    chains,
    fc.integer({ min: 1, max: 6 }),
    fc.integer({ min: 1, max: 6 }),
    async (chain, rows, columns) => {
      const start = Array.from({ length: rows }, (_, i) => [...randomInts(columns, i, -9, 9)]);
      const result = chain.reduce((x, name) => steps[name][0](x), tf.tensor(start, null, 'int32'));
      expect(await result.array()).toEqual(chain.reduce((m, name) => steps[name][1](m), start));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test('the same input gives the same bits on every run', async () => {
  const values = randomFloats(100000, 6);
  const run = () => tf.concat([tf.cumsum(values).at('::999'), tf.variance(values).expandDims()]).data();
  expect(await run()).toEqual(await run());
});

test('terms that are all made before they are added still fuse', async () => {
  const x = tf.range(0, 40);
  await tf.evaluate(x);
  const terms = Array.from({ length: 34 }, (_, i) => x.mul(i));
  const { result, kernels } = await tf.profile(() => terms.reduce((sum, term) => sum.add(term)).array());
  expect(result).toEqual(Array.from({ length: 40 }, (_, i) => i * 561));
  expect(kernels).toHaveLength(1);
});

describe.each([
  [33001, 1],
  [16385, 2],
  [11003, 3],
  [8193, 4],
  [5501, 6],
  [41, 1023],
  [33, 1024],
  [3, 11001],
  [2, 70, 81, 3],
])('values broadcast over the rows of shape %#', (...shape) => {
  const columns = shape.at(-1);
  const size = sizeOf(shape);
  const values = Int32Array.from({ length: size }, (_, i) => (i * 7) % 101);
  const row = Uint8Array.from({ length: columns }, (_, i) => i * 3 + 1);
  const differences = values.map((value, i) => value - row[i % columns]);

  test('reach every element', async () => {
    await expectTensor(tf.tensor(values, shape).sub(row), { shape, values: differences });
    await expectTensor(tf.tensor(values, shape).less(row), { values: differences.map((d) => d < 0) });
  });

  test('reach every step of a reduction', async () => {
    const sums = new Int32Array(columns);
    for (const [i, difference] of differences.entries()) sums[i % columns] += difference;
    const x = tf.tensor(values, [size / columns, columns]);
    await expectTensor(x.sub(row).sum(0), { values: sums });
    await expectTensor(x.T.sub(tf.expandDims(row, 1)).sum(1), { values: sums });
  });
});

describe.each([
  [2049, 131],
  [131, 2050],
  [3, 87383],
])('unrolled loops over [%i, %i]', (rows, length) => {
  const values = randomInts(rows * length, 9, -1000, 1000);
  const sums = values.slice();
  for (let i = 0; i < sums.length; i++) if (i % length) sums[i] += sums[i - 1];
  const eachRow = (pick) => Array.from({ length: rows }, (_, row) => pick(row * length, (row + 1) * length));

  test.each([1, 0])('reach every step of axis %i', async (axis) => {
    const matrix = tf.tensor(values, [rows, length]);
    const x = axis ? matrix : tf.tensor(await matrix.T.data(), [length, rows]);
    await expectTensor(x.sum(axis), { values: eachRow((_, end) => sums[end - 1]) });
    const best = (row) => row.indexOf(row.reduce((a, b) => Math.max(a, b)));
    await expectTensor(x.argMax(axis), {
      values: eachRow((start, end) => best(values.subarray(start, end))),
    });
    await expectTensor(x.cumsum(axis, true).moveAxis(axis, 1), {
      values: sums.map((sum, i) => sum - values[i]),
    });
    await expectTensor(tf.linearRecurrence(1, x, { axis }).moveAxis(axis, 1), { values: sums });
  });
});

describe.each([8, 16, 24, 32, 96, 100])('work shared along rows of %i', (columns) => {
  const rows = Math.ceil(2 ** 15 / columns) + 3;
  const values = Uint8Array.from(randomInts(rows * columns, 4, 0, 256));
  const picks = randomInts(rows, 5, 0, rows);
  const tabulate = (at) => Array.from(values, (_, i) => at(Math.floor(i / columns), i % columns));
  const valueAt = (row, column) => values[row * columns + column];

  test.each(['uint8', 'float32'])('reaches every element of %s', async (dtype) => {
    const x = tf.tensor(values, [rows, columns], dtype);
    await expectTensor(x.gather(picks), { values: tabulate((row, column) => valueAt(picks[row], column)) });
    await expectTensor(x.reverse(1).sub(x.at(':, 1:2')).add(x.at(2)), {
      values: tabulate(
        (row, column) => valueAt(row, columns - 1 - column) - valueAt(row, 1) + valueAt(2, column),
      ),
    });
    await expect(x.gather(tf.range(1, rows + 1, 1, 'int32')).data()).rejects.toThrow(/gather.*out of range/);
  });
});
