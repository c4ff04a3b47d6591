/** Whole numbers in text, beyond what a double holds. */

/** The whole number that `text` spells and that was read as `value`, or nothing if it is none or its digits are not all known. */
export function wholeOfText(text: string, value: number): bigint | undefined {
  const digits = /^\s*([+-]?\d+)(\.0*)?\s*$/.exec(text)?.[1];
  if (Number.isSafeInteger(value)) return BigInt(value);
  return digits === undefined ? undefined : BigInt(digits);
}
