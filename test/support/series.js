/** Plain loops in double precision and seeded boxes, for the tests and the benchmark. */
import { randomFloats, randomStream } from './random.js';

/** `compute` of each series along the middle axis of `[blocks, length, columns]`. */
export function alongSeries(values, [blocks, length, columns], compute) {
  const out = new Float64Array(values.length);
  for (let row = 0; row < blocks * columns; row++) {
    const first = Math.floor(row / columns) * length * columns + (row % columns);
    const results = compute(new Float64Array(length).map((_, step) => values[first + step * columns]));
    for (let step = 0; step < length; step++) out[first + step * columns] = results[step];
  }
  return out;
}

/** Second-order sections in the direct form, on rows of `length`. */
export function sosLoop(sos, x, length = x.length) {
  const y = new Float64Array(x);
  for (const [b0, b1, b2, , a1, a2] of sos) {
    for (let start = 0; start < y.length; start += length) {
      for (let i = start, x1 = 0, x2 = 0, y1 = 0, y2 = 0; i < start + length; i++) {
        const next = b0 * y[i] + b1 * x1 + b2 * x2 - a2 * y2 - a1 * y1;
        x2 = x1;
        x1 = y[i];
        y2 = y1;
        y[i] = y1 = next;
      }
    }
  }
  return y;
}

/** A section with poles at `radius` and `±angle`, zeros at ±1, and a peak gain near 1. */
export function resonator(radius, angle) {
  const gain = (1 - radius * radius) / 2;
  return [gain, 0, -gain, 1, -2 * radius * Math.cos(angle), radius * radius];
}

const sumOf = (values) => values.reduce((a, b) => a + b, 0);

/** The statistics of a list, each from its definition. */
export const statistics = {
  mean: (values) => sumOf(values) / values.length,
  max: (values) => values.reduce((a, b) => Math.max(a, b)),
  std(values) {
    const mean = statistics.mean(values);
    return Math.sqrt(sumOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
  },
};

/** A statistic of the finite values in the window at `step`. */
export function windowAt(x, step, statistic, window, { minPeriods = window, center = false } = {}) {
  const end = step + 1 + (center ? (window - 1) >> 1 : 0);
  const values = [];
  for (let i = Math.max(end - window, 0); i < Math.min(end, x.length); i++)
    if (Number.isFinite(x[i])) values.push(x[i]);
  return values.length < minPeriods ? Number.NaN : statistics[statistic](values);
}

/** `y[t] = a[t] y[t-1] + b[t]` on rows of `length` steps. `a` repeats if it has fewer matrices than that. */
export function recurrenceLoop(a, b, size, length = b.length / size, initial = new Float64Array(size)) {
  const y = new Float64Array(b.length);
  for (let item = 0, entry = 0; item < b.length / size; item++) {
    const before = item % length ? y : initial;
    const from = item % length ? (item - 1) * size : 0;
    if (entry === a.length) entry = 0;
    for (let i = 0; i < size; i++) {
      let sum = b[item * size + i];
      for (let j = 0; j < size; j++) sum += a[entry++] * before[from + j];
      y[item * size + i] = sum;
    }
  }
  return y;
}

/** Boxes that crowd round some `objects` in a picture of 640 pixels, as a detector's do. */
export function crowdedBoxes(count, objects, seed) {
  const [middles, next] = [randomFloats(2 * objects, seed, 40, 600), randomStream(seed + 1)];
  const boxes = new Float32Array(4 * count);
  for (let box = 0; box < count; box++) {
    const object = Math.floor(next() * objects);
    for (let i = 0; i < 4; i++)
      boxes[4 * box + i] = middles[2 * object + (i & 1)] + (i < 2 ? -1 : 1) * (22 + 12 * next());
  }
  return boxes;
}
