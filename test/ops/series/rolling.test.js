import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import rolling from '../../fixtures/rolling.json';
import { expectTensor, expectValues } from '../../support/compare.js';
import { testFixture } from '../../support/fixtures.js';
import { randomFloats } from '../../support/random.js';
import { windowAt } from '../../support/series.js';

testFixture(rolling);

const byDefinition = (x, ...rule) => Array.from(x, (_, step) => windowAt(x, step, ...rule));

test.each([Number.NaN, Infinity, 1e15])(
  '%d does not spoil the windows that it has left',
  async (intruder) => {
    const x = randomFloats(200, 1, 1, 2);
    for (const step of [0, 39, 40, 117]) x[step] = intruder;
    for (const statistic of ['mean', 'std', 'max'])
      await expectTensor(
        tf.rolling(x, 20)[statistic](),
        { values: byDefinition(x, statistic, 20) },
        { rtol: 2e-6 },
      );
  },
);

test('a constant window has its value as its mean, and a variance of exactly 0', async () => {
  const level = Math.fround(12345.678);
  const x = randomFloats(200, 2, -1e6, 1e6).fill(level, 50);
  const windows = tf.rolling(x, 23);
  expectValues((await windows.variance().data()).slice(72), new Array(128).fill(0));
  expectValues((await windows.mean().data()).slice(72), new Array(128).fill(level));
});

test.each([
  ['mean', [3e38, 3e38], 3e38, Infinity],
  ['std', [1e30, -1e30], Math.SQRT2 * 1e30, Infinity],
  ['std', [1e-30, -1e-30], Math.SQRT2 * 1e-30, 0],
])('on WebGPU the %s of %j has the range of the plain one', async (statistic, pair, exact, limited) => {
  await expectTensor(tf[statistic](pair), { values: [limited] });
  const first = tf.getBackend() === 'cpu' ? exact : limited;
  const found = await tf
    .rolling([...pair, 2, 2], 2)
    [statistic]()
    .data();
  expectValues([found[1], found[3]], [first, statistic === 'mean' ? 2 : 0], { rtol: 1e-6 });
});

test('empty tensors stay empty, and float16 stays float16', async () => {
  await expectTensor(tf.zeros([0, 2]).rolling(3).std(), { shape: [0, 2], values: [] });
  await expectTensor(tf.tensor([1, 2, 4], null, 'float16').rolling(2).sum(), {
    dtype: 'float16',
    values: [Number.NaN, 3, 6],
  });
});

test('float64 keeps its digits on the CPU, and is refused on WebGPU', async () => {
  const x = Float64Array.from(randomFloats(50, 3), (value) => 1e9 + value);
  const reading = (async () => tf.tensor(x, null, 'float64').rolling(7).std().data())();
  const shifted = x.map((value) => value - 1e9);
  if (tf.getBackend() === 'cpu')
    expectValues(await reading, byDefinition(shifted, 'std', 7), { rtol: 1e-13 });
  else await expect(reading).rejects.toThrow(/cannot compute rolling in float64/);
});

test('the windows hold no tensor, and a gradient is refused by name', () => {
  const before = tf.memory().numTensors;
  tf.rolling([1, 2, 3], 2).sum().dispose();
  expect(tf.memory().numTensors).toBe(before);
  expect(() => tf.grad((x) => x.rolling(2).max())([1, 2, 3])).toThrow(/rolling.max has no gradient/);
});

test('the deviations of Unix times keep their digits', async () => {
  const times = tf.tensor([1_700_000_000, 1_700_000_001, 1_700_000_003], null, 'int32');
  await expectTensor(tf.rolling(times, 2).variance(), { values: [Number.NaN, 0.5, 2] });
});
