import * as tf from 'tensorweft';
import { describe, expect, test } from 'vitest';
import { expectTensor } from '../../support/compare.js';
import { randomFloats, randomInts } from '../../support/random.js';

/** The plain loop along one axis of a matrix. `step` gets the state and the flat position. */
function loop([rows, columns], axis, initial, step, { reverse = false, exclusive = false } = {}) {
  const [lanes, length, laneStride, stride] =
    axis === 0 ? [columns, rows, 1, columns] : [rows, columns, columns, 1];
  const out = new Float64Array(rows * columns);
  for (let lane = 0; lane < lanes; lane++) {
    for (let t = 0, state = initial(lane); t < length; t++) {
      const i = lane * laneStride + (reverse ? length - 1 - t : t) * stride;
      const next = step(state, i);
      out[i] = exclusive ? state : next;
      state = next;
    }
  }
  return out;
}

const shapes = [1, 2, 5, 15, 17, 63, 65, 257, 1025, 4099, 70001].map((length) => [3, length]);
shapes.push([1, 300001], [128, 256], [9001, 5], [70, 2100], [0, 4]);

describe.each(
  shapes.flatMap((shape) => [
    [shape, 0],
    [shape, 1],
  ]),
)('on %j along axis %i', (shape, axis) => {
  const size = shape[0] * shape[1];

  test('cumsum and cumprod of integers wrap as a loop does', async () => {
    const values = randomInts(size, 1, -(2 ** 30), 2 ** 30).map((value) => value | 1);
    const x = tf.tensor(values, shape);
    const sums = (flags) =>
      loop(
        shape,
        axis,
        () => 0,
        (y, i) => (y + values[i]) | 0,
        flags,
      );
    await expectTensor(x.cumsum(axis), { shape, values: sums() });
    await expectTensor(x.T.cumsum(1 - axis).T, { values: sums() });
    await expectTensor(x.cumsum(axis, true, true), { values: sums({ exclusive: true, reverse: true }) });
    await expectTensor(x.cumsum(axis).greater(0), { values: sums().map((sum) => +(sum > 0)) });
    await expectTensor(x.cumprod(axis), {
      values: loop(
        shape,
        axis,
        () => 1,
        (y, i) => Math.imul(y, values[i]),
      ),
    });
  });

  test('cumsum and cumprod of floats', async () => {
    const values = randomFloats(size, 2, 0.99, 1.01);
    const x = tf.tensor(values, shape);
    await expectTensor(
      x.cumsum(axis),
      {
        values: loop(
          shape,
          axis,
          () => 0,
          (y, i) => y + values[i],
        ),
      },
      { rtol: 1e-5 },
    );
    await expectTensor(
      x.cumprod(axis),
      {
        values: loop(
          shape,
          axis,
          () => 1,
          (y, i) => y * values[i],
        ),
      },
      { rtol: 1e-4 },
    );
  });

  test.each([false, true])('linearRecurrence, reverse %s', async (reverse) => {
    const [a, b, initial] = [
      randomFloats(size, 3, -1, 1.2),
      randomFloats(size, 4),
      randomFloats(shape[1 - axis], 5),
    ];
    const y = tf.linearRecurrence(tf.tensor(a, shape), tf.tensor(b, shape), { axis, initial, reverse });
    const values = loop(
      shape,
      axis,
      (lane) => initial[lane],
      (state, i) => a[i] * state + b[i],
      { reverse },
    );
    await expectTensor(y, { shape, values }, { rtol: 1e-5, atol: 1e-5 });
  });
});

describe.each([
  [300, 1],
  [40000, 1],
  [3000, 3],
])('follows the float32 loop over %i steps of %i columns', (length, columns) => {
  const shape = [length, columns];
  const series = (at) => new Float32Array(length * columns).map((_, i) => at(Math.floor(i / columns)));
  const follows = (result, initial, step) =>
    expectTensor(
      result,
      {
        values: loop(
          shape,
          0,
          () => initial,
          (y, i) => Math.fround(step(y, i)),
        ),
      },
      { rtol: 1e-5 },
    );

  test.each([
    ['doubling of zeros until the last steps', () => 2, (t) => +(t >= length - 5), 0],
    ['an unstable fixed point', () => 2, () => -1, 1],
    ['growth to infinity', () => 2, (t) => (t % 3) - 0.5, 1],
    ['a tiny state that grows and shrinks', (t) => (t % 256 < 128 ? 2 : 0.5), () => 0, 1e-30],
    ['a restart after huge factors', (t) => (t === 250 ? 0 : t < 250 ? 1e30 : 0.5), (t) => +(t >= 250), 0],
    [
      'an infinite input, then a zero factor',
      (t) => (t === 280 ? 0 : 0.5),
      (t) => (t === 100 ? Infinity : 1),
      0,
    ],
    ['a NaN', () => 0.5, (t) => (t === 170 ? Number.NaN : 1), 0],
  ])('linearRecurrence with %s', async (_, factorAt, inputAt, initial) => {
    const [a, b] = [series(factorAt), series(inputAt)];
    const y = tf.linearRecurrence(tf.tensor(a, shape), tf.tensor(b, shape), { initial });
    await follows(y, initial, (state, i) => a[i] * state + b[i]);
  });

  test.each([
    ['a zero, then large numbers', (t) => (t === 0 ? 0 : 1e30)],
    [
      'a tiny number, then large and tiny ones in turn',
      (t) => (t === 0 ? 2 ** -120 : [2 ** -100, 2 ** 100, 2 ** 100, 2 ** -100][t % 4]),
    ],
    ['an underflow, then growth', (t) => (t < 100 ? 2 ** -30 : 2 ** 30)],
    ['an overflow, then decay', (t) => (t < 100 ? -(2 ** 30) : 2 ** -30)],
    ['an overflow, then a zero', (t) => (t === 200 ? 0 : 1e10)],
  ])('cumprod of %s', async (_, at) => {
    const values = series(at);
    await follows(tf.tensor(values, shape).cumprod(), 1, (y, i) => y * values[i]);
  });

  test('cumsum whose runs overflow on their own', async () => {
    const values = series((t) => ({ 0: -3e38, 257: 3e38, 258: 3e38 })[t] ?? 0);
    await follows(tf.tensor(values, shape).cumsum(), 0, (y, i) => y + values[i]);
  });
});

test('linearRecurrence broadcasts a, b and initial', async () => {
  const y = tf.linearRecurrence([[1], [2]], tf.ones([2, 2, 3]), { axis: -1, initial: [[0], [10]] });
  expect(await y.array()).toEqual([
    [
      [1, 2, 3],
      [1, 3, 7],
    ],
    [
      [11, 12, 13],
      [21, 43, 87],
    ],
  ]);
});

describe.each([
  [[300000, 2], 0],
  [[1, 4300000], 1],
])('when every step of %j is hard to summarise', (shape, axis) => {
  const steps = tf
    .range(0, shape[axis])
    .expandDims(1 - axis)
    .broadcastTo(shape)
    .cast('int32');
  const tail = (x) => x.swapAxes(0, axis).at('-3:, -1');

  test('a recurrence is replayed to the end, within the loops that a driver allows', async () => {
    const b = tf.where(steps.equal(shape[axis] - 2), 0, -1);
    await expectTensor(tail(tf.linearRecurrence(2, b, { axis, initial: 1 })), { values: [1, 2, 3] });
  });

  test('a sum stays finite', async () => {
    // It swings between -2^127 and 2^127, so the sum of a stretch may be out of range.
    const swing = tf.where(steps.add(255).bitwiseAnd(256).equal(0), -(2 ** 127), 2 ** 127);
    const x = tf.where(steps.equal(0), -(2 ** 127), tf.where(steps.sub(1).bitwiseAnd(255).less(2), swing, 0));
    expect(await x.cumsum(axis).abs().max().item()).toBe(2 ** 127);
  });
});
