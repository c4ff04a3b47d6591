/** Each schedule of each primitive against a plain loop, at the smallest sizes that cross the edges of its tiles. */
import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { randomFloats, randomInts } from '../support/random.js';
import { sizeOf } from '../support/shapes.js';

/** Calls `visit` with the positions of each series along the middle axis of `[blocks, length, columns]`. */
function eachSeries([blocks, length, columns], visit) {
  for (let series = 0; series < blocks * columns; series++) {
    const first = Math.floor(series / columns) * length * columns + (series % columns);
    visit(
      Array.from({ length }, (_, step) => first + step * columns),
      series,
    );
  }
}

/** The values as a view that starts one element into its buffer. */
const shifted = (values, shape) =>
  tf
    .tensor(values.constructor.from({ length: values.length + 1 }, (_, i) => values[i - 1] ?? 0))
    .at('1:')
    .reshape(shape);

describe.each([
  [1, 1, 1],
  [1, 70001, 1],
  [1, 7001, 5],
  [1, 1001, 37],
  [3, 300, 40],
  [1, 41, 1001],
  [1, 7, 5003],
  [2, 70, 260],
  [3001, 11, 1],
  [345, 97, 1],
  [165, 200, 1],
  [7, 4801, 1],
  [1001, 5, 7],
  [5, 3, 2],
])('along the middle of [%i, %i, %i]', (...shape) => {
  const values = randomInts(sizeOf(shape), 1, 0, 256);
  const folded = (fold) => {
    const results = [];
    eachSeries(shape, (positions) => results.push(fold(positions.map((i) => values[i]))));
    return results;
  };
  const scanned = (step, initial) => {
    const results = new Float64Array(values.length);
    eachSeries(shape, (positions) =>
      positions.reduce((y, i) => {
        results[i] = step(y, values[i]);
        return results[i];
      }, initial),
    );
    return results;
  };

  test('reductions', async () => {
    const sums = folded((series) => series.reduce((a, b) => a + b));
    await expectTensor(tf.tensor(values, shape).sum(1), { values: sums });
    await expectTensor(shifted(Uint8Array.from(values), shape).sum(1), { values: sums });
    const firsts = folded((series) => series.indexOf(series.reduce((a, b) => Math.max(a, b))));
    await expectTensor(shifted(values, shape).argMax(1), { values: firsts });
  });

  test('reductions of broadcast loads', async () => {
    const x = tf.tensor(values, shape);
    const weights = randomInts(shape[1], 2, -3, 4);
    const each = tf.tensor(Int32Array.from(folded((series) => series[0])), [shape[0], 1, shape[2]]);
    const expected = folded((series) =>
      series.reduce((sum, value, i) => sum + (value - series[0]) * weights[i], 0),
    );
    await expectTensor(
      x
        .sub(each)
        .mul(tf.tensor(weights, [shape[1], 1]))
        .sum(1),
      { values: expected },
    );
  });

  test('scans', async () => {
    const floats = Float32Array.from(values, (value) => value % 8);
    await expectTensor(shifted(floats, shape).cumsum(1), { values: scanned((y, x) => y + (x % 8), 0) });
    const decayed = tf.linearRecurrence(0.5, tf.tensor(Float32Array.from(values), shape).reverse(1), {
      axis: 1,
      reverse: true,
    });
    await expectTensor(decayed.reverse(1), { values: scanned((y, x) => y / 2 + x, 0) }, { rtol: 1e-5 });
  });

  test('sorts', async () => {
    const order = new Int32Array(values.length);
    eachSeries(shape, (positions) => {
      const steps = positions
        .map((_, step) => step)
        .sort((a, b) => values[positions[a]] - values[positions[b]]);
      for (const [rank, step] of steps.entries()) order[positions[rank]] = step;
    });
    await expectTensor(tf.tensor(values, shape).argsort(1), { values: order });
  });

  test('transposes', async () => {
    const turned = [];
    eachSeries(shape, (positions) => {
      for (const i of positions) turned.push(values[i] + turned.length);
    });
    const ramp = tf.tensor(
      values.map((_, i) => i),
      [shape[0], shape[2], shape[1]],
    );
    await expectTensor(tf.tensor(values, shape).swapAxes(1, 2).add(ramp), { values: turned });
  });
});

test('a short sum fuses into what uses it, with the bits that it has by itself', async () => {
  const [points, centres] = [
    tf.tensor(randomFloats(301 * 17, 1), [301, 1, 17]),
    tf.tensor(randomFloats(11 * 17, 2), [11, 17]),
  ];
  const distances = points.sub(centres).square().sum(2);
  const { result: least, kernels } = await tf.profile(() => distances.min(1, true));
  expect(kernels).toHaveLength(1);
  await tf.evaluate(distances);
  await expectTensor(least, { values: await distances.min(1).data() });
});

test.each([
  [1, 65, 33, 67, false, false],
  [1, 65, 33, 67, true, true],
  [1, 23, 2001, 24, true, false],
  [3, 17, 70, 5, false, true],
  [1, 130, 5, 33, false, false],
  [70, 3, 3, 3, false, false],
])(
  '%i products of %i × %i × %i, transposed: %s, %s',
  async (batches, rows, steps, columns, turnsA, turnsB) => {
    const [a, b] = [rows, columns].map((side, seed) => randomInts(batches * side * steps, seed + 1, -9, 9));
    const expected = Array.from({ length: batches * rows * columns }, (_, at) => {
      const [batch, i, j] = [
        Math.floor(at / (rows * columns)),
        Math.floor(at / columns) % rows,
        at % columns,
      ];
      let sum = 0;
      for (let k = 0; k < steps; k++) {
        const left = a[batch * rows * steps + (turnsA ? k * rows + i : i * steps + k)];
        sum += left * b[batch * steps * columns + (turnsB ? j * steps + k : k * columns + j)];
      }
      return sum;
    });
    const x = tf.tensor(Float32Array.from(a), [batches, ...(turnsA ? [steps, rows] : [rows, steps])]);
    const y = tf.tensor(Float32Array.from(b), [batches, ...(turnsB ? [columns, steps] : [steps, columns])]);
    await expectTensor(x.matMul(y, turnsA, turnsB), { values: expected });
  },
);

describe.each([
  [64, 9],
  [9001, 37],
  [3001, 2000],
  [301, 50000],
])('%i updates into %i places', (count, size) => {
  const positions = randomInts(count, 3, 0, Math.min(size, count / 3)).map((i) => (i * 7919) % size);
  const scattered = (base, updates, join) => {
    const results = Float64Array.from(base);
    for (const [i, at] of positions.entries()) results[at] = join(results[at], updates[i]);
    return results;
  };
  const joins = { add: (a, b) => a + b, min: Math.min, max: Math.max, set: (_, b) => b };

  test.each(Object.keys(joins))('%s, of integers and of floats of every kind', async (op) => {
    const settings = op === 'set' ? {} : { op };
    const [base, ints] = [randomInts(size, 4, -99, 99), randomInts(count, 5, -999, 999)];
    await expectTensor(tf.tensor(base).with([positions], ints, settings), {
      values: scattered(base, ints, joins[op]),
    });
    const floats = Float32Array.from(ints, (value, i) => (value / 8) * 2 ** ((positions[i] % 5) * 6 - 12));
    floats.set([Infinity, -Infinity, Number.NaN, 3e38, -1e-30], 7);
    const zeros = new Float32Array(size);
    await expectTensor(
      tf.tensor(zeros).with([positions], floats, settings),
      { values: scattered(zeros, floats, joins[op]) },
      { rtol: 2e-7 },
    );
  });

  test('mul', async () => {
    const [base, factors] = [randomInts(size, 4, -99, 99), randomInts(count, 5, 0, 9).map((i) => 2 * i - 9)];
    await expectTensor(tf.tensor(base).with([positions], factors, { op: 'mul' }), {
      values: scattered(base, factors, Math.imul),
    });
  });
});

test.each([1, 1023, 1025, 5003])('a mask of %i', async (size) => {
  const values = randomInts(size, 6, 0, 256);
  for (const x of [tf.tensor(values), tf.tensor(Uint8Array.from(values))])
    await expectTensor(await x.booleanMask(x.greater(70)), { values: values.filter((value) => value > 70) });
});
