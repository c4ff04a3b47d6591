/** Whether an answer is right. */

/** Relative to the answer, or to 1 where that is smaller. Loose enough for a peer's long float32 sums. */
const TOLERANCE = 2e-3;

/** Throws unless `actual` is close to `expected`. Values smaller than `unit` are allowed the error of one that large. */
export function check(actual, expected, unit = 1) {
  if (actual.length !== expected.length)
    throw new Error(`wrong answer: ${actual.length} values, not ${expected.length}`);
  for (let i = 0; i < expected.length; i++) {
    if (!(Math.abs(actual[i] - expected[i]) <= TOLERANCE * Math.max(unit, Math.abs(expected[i])))) {
      throw new Error(`wrong answer: ${actual[i]} at ${i}, not ${expected[i]}`);
    }
  }
}
