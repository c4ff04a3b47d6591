/** Numbers as people read them. */

/** A whole number with its thousands grouped, and then `noun` in the singular or `plural`. */
export const count = (value, noun, plural = `${noun}s`) =>
  value.toLocaleString('en') + (noun ? ` ${value === 1 ? noun : plural}` : '');

/** A float32 with at most `digits` significant digits, but with all those before the point. */
export function number(value, digits) {
  const size = Math.abs(value);
  if (size >= 1e10 || (size > 0 && size < 1e-4)) return Number(value.toPrecision(digits)).toExponential();
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** A whole number in full, or a float32 with the fewest digits that tell it from its neighbours. */
export function exactly(value) {
  if (Number.isInteger(value) && Math.abs(value) < 1e10) return String(value);
  return number(value, [6, 7, 8].find((digits) => Math.fround(value.toPrecision(digits)) === value) ?? 9);
}

/** A file's name without its extension, and that of its compression. */
export const stemOf = (name) => name.replace(/(.)\.[^.]*(\.gz|\.zst)?$/, '$1');
