/** Whether an answer is right. */

/** The tolerance of an answer that involves no rounding, such as positions or sorted values. */
export const EXACT = { relative: 0 };

/**
 * Throws unless `actual` is close to `expected`. The error is `relative` to the answer, or to `unit` where the answer is
 * smaller. The default is loose enough for a peer's long float32 sums.
 */
export function check(actual, expected, { relative = 2e-3, unit = 1 } = {}) {
  if (actual.length !== expected.length)
    throw new Error(`wrong answer: ${actual.length} values, not ${expected.length}`);
  for (let i = 0; i < expected.length; i++) {
    if (!(Math.abs(actual[i] - expected[i]) <= relative * Math.max(unit, Math.abs(expected[i])))) {
      throw new Error(`wrong answer: ${actual[i]} at ${i}, not ${expected[i]}`);
    }
  }
}
