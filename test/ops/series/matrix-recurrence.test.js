import * as tf from 'tensorweft';
import { expect, test } from 'vitest';
import { expectTensor, expectValues } from '../../support/compare.js';
import { randomFloats } from '../../support/random.js';
import { recurrenceLoop } from '../../support/series.js';
import { sizeOf } from '../../support/shapes.js';

const random = (shape, seed) => tf.tensor(randomFloats(sizeOf(shape), seed), shape);

/** The recurrence in other ops, one step at a time. */
function stepByStep(a, b, { initial, reverse }) {
  const steps = [...Array(b.shape.at(-2)).keys()];
  const states = [];
  let state = initial;
  for (const t of reverse ? steps.reverse() : steps) {
    state = (a.rank > 2 ? a.at(`..., ${t}, :, :`) : a)
      .mul(state.expandDims(-2))
      .sum(-1)
      .add(b.at(`..., ${t}, :`));
    states[t] = state;
  }
  return tf.stack(states, -2);
}

test.each([
  ['one matrix', [2, 2], false],
  ['matrices that the rows share, in reverse', [3, 2, 2], true],
])('values and gradients with %s', async (_, shape, reverse) => {
  const inputs = [random(shape, 1), random([2, 3, 2], 2), random([2, 2], 3)];
  const [ours, theirs] = [tf.matrixRecurrence, stepByStep].map((run) => {
    const { value, grads } = tf.valueAndGrads((a, b, initial) => run(a, b, { initial, reverse }))(
      inputs,
      random([2, 3, 2], 4),
    );
    return [value, ...grads];
  });
  // All the inputs are on the host, so the other ops compile no shader.
  for (const [i, wanted] of theirs.entries())
    await expectTensor(ours[i], { shape: wanted.shape, values: wanted.dataSync() }, { atol: 2e-6 });
});

test('a companion matrix with poles near 1 keeps its digits', async () => {
  const a = Float32Array.of(2 * 0.9999 * Math.cos(0.001), -(0.9999 ** 2), 1, 0);
  const b = randomFloats(2 * 5000, 5);
  const result = tf.matrixRecurrence(tf.tensor(a, [2, 2]), tf.tensor(b, [5000, 2]));
  const values = recurrenceLoop(a, b, 2);
  // Powers of this matrix cancel a million-fold, which leaves a pair of floats about the digits of one.
  await expectTensor(result, { values }, { atol: 5e-7 * Math.max(...values.map(Math.abs)) });
});

test('a NaN spoils only what comes after it, and a growing entry that stays at zero nothing', async () => {
  const a = [4, 0, 0, 0.5];
  const b = new Float32Array(2 * 600).map((_, i) => i % 2);
  b[2 * 550 + 1] = Number.NaN;
  await expectTensor(
    tf.matrixRecurrence(tf.tensor(a, [2, 2]), tf.tensor(b, [600, 2])),
    { values: recurrenceLoop(a, b, 2) },
    { rtol: 1e-7 },
  );
});

test('other dtypes, and no steps', async () => {
  const [a, b] = [[[0.1]], [[1], [2], [3]]];
  await expectTensor(tf.matrixRecurrence(tf.tensor([[2]], null, 'int32'), b), {
    dtype: 'float32',
    values: [1, 4, 11],
  });
  await expectTensor(tf.matrixRecurrence([[2]], tf.tensor(b, null, 'float16')), {
    dtype: 'float16',
    values: [1, 4, 11],
  });
  await expectTensor(tf.matrixRecurrence(a, tf.zeros([2, 0, 1])), { shape: [2, 0, 1], values: [] });
  const reading = (async () => tf.matrixRecurrence(a, tf.tensor(b, null, 'float64')).data())();
  if (tf.getBackend() === 'cpu') expectValues(await reading, [1, 2.1, 3.21], { rtol: 1e-15 });
  else await expect(reading).rejects.toThrow(/cannot compute matrixRecurrence in float64/);
});

test.each([
  [[2, 2], [2], {}, /b \[…, T, d\], got \[2, 2\] and \[2\]/],
  [[2, 3], [5, 3], {}, /got \[2, 3\] and \[5, 3\]/],
  [[4, 2, 2], [5, 2], {}, /in shapes \[4, 2, 2\] and \[5, 2\], the leading axes/],
  [[9, 9], [5, 9], {}, /d must be at most 8/],
  [[2, 2], [5, 2], { initial: [1, 2, 3] }, /initial has shape \[3\], which does not broadcast to \[2\]/],
])('refuses shapes %j and %j', (a, b, settings, message) => {
  expect(() => tf.matrixRecurrence(tf.zeros(a), tf.zeros(b), settings)).toThrow(message);
});
