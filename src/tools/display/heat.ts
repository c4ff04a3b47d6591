/** Heat colours. They are translucent, so they suit a light page and a dark one, and text keeps the page's colour. */

/** The least and the greatest finite value. */
export function finiteRange(values: Iterable<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}

/** RGBA bytes: orange above zero, blue below, and magenta for NaN and the infinities. */
export function heatColour(value: number, [low, high]: readonly number[]): number[] {
  if (!Number.isFinite(value)) return [230, 40, 200, 255];
  // Values of one sign use the whole scale. A constant is coloured too, unless it is zero.
  const [near, far] = [Math.max(0, low, -high), Math.max(high, -low)];
  const strength = far > near ? (Math.abs(value) - near) / (far - near) : value && 0.5;
  return [...(value < 0 ? [40, 130, 255] : [245, 120, 20]), Math.round(255 * strength)];
}
