import fc from 'fast-check';
import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor, expectValues } from '../support/compare.js';
import { randomInts } from '../support/random.js';

const NOW = 1700000000;
const ascending = (a, b) => (Number.isNaN(a) || a > b) - (Number.isNaN(b) || b > a);
const holds = (dtype) => (value) => Object.is(value, dtype === 'int32' ? value | 0 : value >>> 0);

/** The numbers on and around every edge of the dtypes, in order. */
const NUMBERS = [-(2 ** 31), -(2 ** 24), 0, 255, 2 ** 24, NOW, 2 ** 31, 2 ** 32]
  .flatMap((edge) => [-256, -2, -1, -0.5, -1e-6, 0, 0.5, 1, 2, 128].map((step) => edge + step))
  .concat(-Infinity, -1e300, -1e-60, 1e-60, 1e300, Infinity, Number.NaN)
  .sort(ascending);
const integersOf = (dtype) => NUMBERS.filter(holds(dtype));
const ints = (values, dtype = 'int32') => tf.tensor(values, null, dtype);

const WHOLE = NUMBERS.filter(Number.isSafeInteger);
const FLOATS = NUMBERS.map(Math.fround);

/** What may stand beside integers: how to make it, and the numbers that it stands for. */
const OTHERS = [
  ['plain numbers', () => NUMBERS, NUMBERS],
  ['a Float64Array', () => Float64Array.from(NUMBERS), NUMBERS],
  ['a BigInt64Array', () => BigInt64Array.from(WHOLE, BigInt), WHOLE],
  ['a Float32Array', () => Float32Array.from(FLOATS), FLOATS],
  ['a float32 tensor', () => tf.tensor(FLOATS), FLOATS],
  ['a Uint32Array', () => Uint32Array.from(integersOf('uint32')), integersOf('uint32')],
  ...['int32', 'uint32'].map((dtype) => [
    `a tensor of ${dtype}`,
    () => ints(integersOf(dtype), dtype),
    integersOf(dtype),
  ]),
];

const COMPARISONS = {
  equal: (a, b) => a === b,
  less: (a, b) => a < b,
};

/** Reads them all at once, which is one round trip. */
const expectAll = (cases) => Promise.all(cases.map(([tensor, values]) => expectTensor(tensor, { values })));

const cases = ['int32', 'uint32'].flatMap((dtype) =>
  OTHERS.filter(([name]) => dtype === 'int32' || /float32 tensor|of int32/.test(name)).map((other) => [
    dtype,
    ...other,
  ]),
);

describe.each(cases)('%s beside %s', (dtype, _, make, others) => {
  const own = integersOf(dtype);

  test('comparisons', () => {
    const column = ints(own, dtype).reshape([-1, 1]);
    const table = (rule) => own.flatMap((a) => others.map((b) => rule(a, b)));
    return expectAll([
      ...Object.entries(COMPARISONS).map(([name, rule]) => [tf[name](column, make()), table(rule)]),
      [tf.greaterEqual(make(), column), table((a, b) => b >= a)],
    ]);
  });

  test('searches', () => {
    const x = ints(own, dtype);
    const places = (list, needles, most) =>
      needles.map((needle) => list.filter((value) => ascending(value, needle) <= most).length);
    return expectAll([
      [tf.lowerBound(x, make()), places(own, others, -1)],
      [tf.upperBound(x, make()), places(own, others, 0)],
      [tf.lowerBound(make(), x), places(others, own, -1)],
      [tf.upperBound(make(), x), places(others, own, 0)],
      [tf.indexOf(x, make()), others.map((value) => own.indexOf(value))],
      [tf.indexOf(make(), x), own.map((value) => others.indexOf(value))],
    ]);
  });
});

describe('beside host numbers', () => {
  test.each([
    ['int32', integersOf('int32')],
    ['uint8', [0, 1, 254, 255]],
  ])('%s compares with each single number', (dtype, own) => {
    const x = ints(own, dtype);
    return expectAll(
      NUMBERS.flatMap((b) => [
        [x.greater(b), own.map((a) => a > b)],
        [x.notEqual(b), own.map((a) => a !== b)],
      ]),
    );
  });

  test('each row of a sequence has its own ends', async () => {
    const rows = [
      [-Infinity, -1e10, 0.5],
      [0.5, 1e10, Number.NaN],
    ];
    const ends = ints([-(2 ** 31), 2 ** 31 - 1])
      .tile([2])
      .reshape([2, 2]);
    await expectAll([
      [tf.lowerBound(rows, ends), [2, 3, 0, 1]],
      [tf.upperBound(rows, ends), [2, 3, 0, 1]],
    ]);
    await expectTensor(tf.lowerBound([0.5, 1.5], ints(1)), { shape: [], values: [1] });
  });

  test('sets', async () => {
    const x = ints([NOW + 1, NOW + 2, NOW + 3]);
    await expectTensor(x.isin(new Set([NOW + 0.5, NOW + 2, Number.NaN])), { values: [0, 1, 0] });
    await expectTensor(x.isin([[NOW + 1.25], [NOW + 3]]), { values: [0, 0, 1] });
    await expectTensor((await tf.setdiff1dAsync(x, [NOW + 2]))[0], { values: [NOW + 1, NOW + 3] });
  });

  test('a bound that no integer passes leaves integers', async () => {
    const x = ints([-5, NOW + 1, NOW + 3]);
    const results = [
      [x.clipByValue(0, 2 ** 32), [0, NOW + 1, NOW + 3]],
      [x.clipByValue(-1e30, Float64Array.of(NOW + 2)), [-5, NOW + 1, NOW + 2]],
      [x.minimum([Infinity, NOW, 2 ** 31]), [-5, NOW, NOW + 3]],
      [tf.maximum(-Infinity, x), [-5, NOW + 1, NOW + 3]],
    ];
    for (const [result, values] of results) await expectTensor(result, { dtype: 'int32', values });
    await expectTensor(ints([2 ** 32 - 1], 'uint32').clipByValue(-1, 1e10), { values: [2 ** 32 - 1] });
  });

  test('any other bound gives floats', () => {
    const x = ints([1]);
    const results = [
      x.clipByValue(0.5, 2),
      x.maximum(2 ** 32),
      x.minimum(Number.NaN),
      x.minimum(Float32Array.of(1)),
      ints([1], 'uint8').clipByValue(-1, 300),
    ];
    for (const { dtype } of results) expect(dtype).toBe('float32');
  });

  test('isClose subtracts before it rounds', () => {
    const own = integersOf('int32');
    const column = ints(own).reshape([-1, 1]);
    const table = (others) => own.flatMap((a) => others.map((b) => Math.abs(a - b) <= 1.25));
    const settings = { rtol: 0, atol: 1.25 };
    return expectAll([
      [column.isClose(ints(own), settings), table(own)],
      [column.isClose(NUMBERS, settings), table(NUMBERS)],
      [tf.isClose(tf.tensor(FLOATS), column, settings), table(FLOATS)],
    ]);
  });
});

/** The mean and the variance, from exact sums. */
function momentsOf(values) {
  let [sum, squares] = [0n, 0n];
  for (const value of values) {
    sum += BigInt(value);
    squares += BigInt(value) ** 2n;
  }
  const count = BigInt(values.length);
  return [Number(sum) / values.length, Number(count * squares - sum * sum) / values.length ** 2];
}

describe.each(['int32', 'uint32'])('statistics of %s', (dtype) => {
  const edges = integersOf(dtype);
  const lists = fc.oneof(
    fc.array(fc.constantFrom(...edges), { minLength: 6, maxLength: 6 }),
    fc
      .tuple(
        fc.constantFrom(...edges),
        fc.array(fc.integer({ min: -60, max: 60 }), { minLength: 6, maxLength: 6 }),
      )
      .map(([centre, steps]) => steps.map((step) => (holds(dtype)(centre + step) ? centre + step : centre))),
  );
  const [lowest, highest] = [edges[0], edges.at(-1)];
  const rows = [
    ...fc.sample(lists, { seed: 1, numRuns: 200 }),
    [0, 1, 0, 1, 0, 1].map((i) => (i ? highest : lowest)),
    Array(6).fill(highest),
  ];

  test('means and spreads', async () => {
    const x = ints(rows, dtype);
    const [means, variances] = [0, 1].map((i) => rows.map((row) => momentsOf(row)[i]));
    const { mean, variance } = x.moments(1);
    const ids = rows.flatMap((row, i) => row.map(() => i));
    for (const found of [mean, x.nanMean(1)]) await expectTensor(found, { values: means }, { rtol: 2e-7 });
    await expectTensor(
      x.flatten().unsortedSegmentMean(ids, rows.length + 1),
      { values: [...means, 0] },
      { rtol: 2e-7 },
    );
    await expectTensor(variance, { values: variances }, { rtol: 1e-6 });
    await expectTensor(x.nanStd(1), { values: variances.map(Math.sqrt) }, { rtol: 1e-6 });
  });

  test('sparse and ragged means', async () => {
    const values = ints(rows.flat(), dtype);
    const means = rows.map((row) => momentsOf(row)[0]);
    const ids = rows.flatMap((row, i) => row.map(() => i));
    const places = ids.map((row, i) => [row, i % 6]);
    const sparseMean = (width) =>
      tf.sparse.mean(tf.sparseTensor(places, values, [rows.length + 1, width]), 1);
    const ragged = tf.ragged.fromRowLengths(values, [...rows.map(() => 6), 0]);
    const table = values.reshape([-1, 1]);
    for (const [found, expected] of [
      [sparseMean(6), [...means, 0]],
      [sparseMean(2 ** 30), [...means.map((mean) => (6 * mean) / 2 ** 30), 0]],
      [ragged.mean(), [...means, Number.NaN]],
      [tf.sparse.sparseSegmentMean(table, [...ids.keys()], ids, rows.length + 1), [...means, 0]],
    ])
      await expectTensor(found, { dtype: 'float32', values: expected }, { rtol: 2e-7 });
  });

  test('medians and softmax', async () => {
    const x = ints(rows, dtype);
    const medians = rows.map((row) => row.toSorted(ascending)).map((row) => (row[2] + row[3]) / 2);
    await expectTensor(x.median(1), { values: medians }, { rtol: 2e-7 });
    const weights = rows.map((row) => row.map((value) => Math.exp(value - Math.max(...row))));
    const values = weights.flatMap((row) => row.map((weight) => weight / row.reduce((a, b) => a + b)));
    await expectTensor(x.softmax(), { values }, { rtol: 1e-5 });
  });

  test('histograms', () =>
    expectAll(
      rows.slice(-60).flatMap((row, i) => {
        const [lo, hi, bins] = [Math.min(...row), Math.max(...row), 2 + (i % 9)];
        const counts = Array(bins).fill(0);
        for (const value of row)
          counts[lo === hi ? bins >> 1 : Math.min(Math.floor(((value - lo) * bins) / (hi - lo)), bins - 1)]++;
        const below = row.filter((value) => value < lo + 0.5).length;
        return [
          [ints(row, dtype).histogram(bins), counts],
          [ints(row, dtype).histogram([-Infinity, lo + 0.5, 2 ** 33]), [below, 6 - below]],
        ];
      }),
    ));
});

test.each([
  ['a minute of Unix seconds', NOW, NOW + 60],
  ['the whole range', -(2 ** 31), 2 ** 31],
])('describe of %s', async (_, low, high) => {
  const values = randomInts(100000, 3, low, high);
  const [mean, variance] = momentsOf(values);
  const found = await tf.describe(values);
  expectValues([found.mean], [mean], { rtol: 1e-14 });
  expectValues([found.std], [Math.sqrt(variance)], { rtol: 1e-5 });
});

test.each(['int32', 'int64'])('sparse and ragged means of %s that nearly cancel', (dtype) => {
  const values = ints([NOW + 7, -NOW], dtype);
  return expectAll([
    [tf.sparse.mean(tf.sparseTensor([[0], [2]], values, [4])), [1.75]],
    [tf.ragged.fromRowLengths(values, [2, 0]).mean(), [3.5, Number.NaN]],
  ]);
});

test('the mean of millions of the highest integer, and of none', async () => {
  expect(await tf.fill([2 ** 21], 2 ** 32 - 1, 'uint32').describe()).toMatchObject({
    mean: 2 ** 32 - 1,
    std: 0,
  });
  await expectTensor(tf.zeros([0, 2], 'int32').mean(0), { values: [Number.NaN, Number.NaN] });
});

test('random integers far from zero take every value', async () => {
  const near = await tf.randomNormal([100], 0, 3, 'int32', 1).data();
  for (const mean of [NOW + 1, 2 ** 31 - 2]) {
    const values = Array.from(near, (value) => Math.min(value + mean, 2 ** 31 - 1));
    await expectTensor(tf.randomNormal([100], mean, 3, 'int32', 1), { values });
  }
  await expectTensor(
    tf.rand([1], () => NOW + 1.5, 'int32'),
    { values: [NOW + 1] },
  );
});

describe('interp of host values keeps their digits', () => {
  test.each([NOW, NOW + 0.25, 1000 * NOW])('from %d', (start) => {
    const after = (steps) => steps.map((step) => start + step);
    const [x, xp, fp] = [after([-1, 0, 1, 4, 6, 12, 13, Number.NaN]), after([0, 4, 4, 12]), [2, 6, 10, 2]];
    return expectAll([
      [tf.interp(x, xp, fp), [2, 2, 3, 10, 8, 2, 2, Number.NaN]],
      [
        tf.interp(Float64Array.from(x), xp, fp, { left: -1, right: -2 }),
        [-1, 2, 3, 10, 8, 2, -2, Number.NaN],
      ],
      [tf.interp(start + 1, xp, fp), [3]],
      [
        tf.interp(after([1, 7, -2 * start + 2 * (start % 8) + 2]), after([0, 4]), [0, 8], { period: 8 }),
        [2, 2, 4],
      ],
    ]);
  });

  test('beside infinite knots, and for no values', () =>
    expectAll([
      [tf.interp([-Infinity, 0, 0.1, 5, Infinity], [-Infinity, 0.1, Infinity], [1, 2, 3]), [1, 2, 2, 2, 3]],
      [tf.interp([], [0.1], [1]), []],
    ]));
});
