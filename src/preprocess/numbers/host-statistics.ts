/** Statistics of one column on the host, in float64, skipping NaN. */
import type { Extent, Moment } from './float-statistics.js';

/** The count and the extremes. */
export function hostExtent(values: Float64Array): Extent {
  let [count, min, max] = [0, Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (!Number.isNaN(value)) count++;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { count, min, max };
}

/** Two passes, the first from the minimum, so that the mean of a constant column is that constant. */
export function hostMoment(values: Float64Array, count: number, min: number): Moment {
  const around = (origin: number): Moment => {
    let [sum, squares] = [0, 0];
    for (let row = 0; row < values.length; row++) {
      const distance = values[row] - origin || 0;
      sum += distance;
      squares += distance * distance;
    }
    return { mean: origin + sum / count, variance: Math.max(squares / count - (sum / count) ** 2, 0) };
  };
  return around(around(min).mean);
}

/** The values at these positions in ascending order. */
export function hostRanked(values: Float64Array, ranks: readonly number[]): number[] {
  const sorted = values.slice().sort();
  return ranks.map((rank) => sorted[rank]);
}
