/** Each schedule of a matrix recurrence, against the plain loop. */
import * as tf from 'tensorweft';
import { test } from 'vitest';
import { expectTensor } from '../support/compare.js';
import { randomFloats } from '../support/random.js';
import { recurrenceLoop } from '../support/series.js';

/** Turns that hardly shrink, so that the first step still counts at the last. */
const turns = (count) =>
  Float32Array.from(
    [...randomFloats(count, 1)].flatMap((angle) => [
      Math.cos(angle),
      -2 * Math.sin(angle),
      Math.sin(angle) / 2,
      0.9999 * Math.cos(angle),
    ]),
  );

test.each([
  ['one run', 1, 13, true],
  ['levels of cells', 1, 531, true],
  ['levels of one matrix', 1, 531, false],
  ['a few rows', 5, 139, true],
  ['many rows of one matrix', 67, 35, false],
])('%s', async (_, rows, length, varies) => {
  const [a, b, initial] = [turns(varies ? rows * length : 1), randomFloats(rows * length * 2, 2), [3, -4]];
  const result = tf.matrixRecurrence(
    tf.tensor(a, varies ? [rows, length, 2, 2] : [2, 2]),
    tf.tensor(b, [rows, length, 2]),
    { initial },
  );
  await expectTensor(
    result,
    { values: recurrenceLoop(a, b, 2, length, initial) },
    { rtol: 1e-7, atol: 1e-9 },
  );
});
