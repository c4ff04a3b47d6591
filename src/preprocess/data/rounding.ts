/**
 * When a number and its float32 count as one. The same data may come as rows today and as a tensor tomorrow, and a
 * saved fit may have seen either.
 */

/** Whether float32 holds `value` as it is. */
export const isFloat32 = (value: number): boolean => Math.fround(value) === value || Number.isNaN(value);

/** Whether `value` is outside the range of ids and times, in which float32 drops units that float64 has. */
export const mayRound = (value: number): boolean =>
  Math.abs(value) <= 2 ** 24 || Math.abs(value) > Number.MAX_SAFE_INTEGER;

/** The float32 of `value` if that may stand for it, as for 0.1, and else `value`. */
export const standIn = (value: number): number => (mayRound(value) ? Math.fround(value) : value);

/** Whether `value` is a float32 such as 99999.1015625, which data hardly has unless it was rounded. */
export const looksRounded = (value: number): boolean => isFloat32(value) && Math.abs(value % 0.125) > 0;
