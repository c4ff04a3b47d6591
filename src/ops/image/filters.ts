/** Which source pixels make each pixel of a resized axis, and with what weights. Worked out on the host, in float64. */
import { RecentlyUsed } from '../../engine/basics/recently-used.js';
import { upTo } from '../../engine/basics/shape.js';
import { CACHED_TAPS } from '../../engine/basics/tuning.js';

/** How `resize` weighs the source pixels. */
export type ResizeMethod = 'nearest' | 'bilinear' | 'bicubic' | 'lanczos' | 'box';

/** A filter's radius in pixels, and its weight at an offset within that radius. */
type Filter = readonly [radius: number, weightAt: (offset: number) => number];

const sinc = (x: number): number => (x ? Math.sin(Math.PI * x) / (Math.PI * x) : 1);

/** Keys's cubic with a = -0.5. */
const cubic = (d: number): number => (d < 1 ? (1.5 * d - 2.5) * d * d + 1 : -0.5 * (d - 1) * (d - 2) ** 2);

/** The methods that blend pixels. */
export const filters = {
  bilinear: [1, (x) => 1 - Math.abs(x)],
  bicubic: [2, (x) => cubic(Math.abs(x))],
  lanczos: [3, (x) => sinc(x) * sinc(x / 3)],
  box: [0.5, (x) => Number(x > -0.5 && x <= 0.5)],
} satisfies Record<string, Filter>;

/** Tables of `count` taps for each pixel of the result, tap after tap. They are kept, and must not be changed. */
export interface Taps {
  readonly count: number;
  readonly positions: Int32Array;
  readonly weights: Float64Array;
  /** The weights in fixed point. */
  readonly fixedWeights: Int32Array;
}

/** Bytes are blended in fixed point with this many fraction bits, which makes every backend agree with Pillow. */
export const FRACTION_BITS = 22;

const toFixedPoint = (weight: number): number =>
  Math.sign(weight) * Math.round(Math.abs(weight) * 2 ** FRACTION_BITS);

const known = new RecentlyUsed<string, Taps>(CACHED_TAPS, ({ positions }) => positions.length);

/** The taps that take an axis from length `from` to `to`. Each pixel's weights add up to 1, at the edges too. */
export const tapsFor = (method: keyof typeof filters, from: number, to: number, antialias: boolean): Taps =>
  known.get(`${method} ${from} ${to} ${antialias}`, () => makeTaps(filters[method], from, to, antialias));

function makeTaps([radius, weightAt]: Filter, from: number, to: number, antialias: boolean): Taps {
  const scale = from / to;
  const stretch = antialias ? Math.max(scale, 1) : 1;
  const windows = upTo(to).map((pixel) => {
    const centre = (pixel + 0.5) * scale;
    const first = Math.max(Math.floor(centre - radius * stretch + 0.5), 0);
    const end = Math.min(Math.floor(centre + radius * stretch + 0.5), from);
    const raw = upTo(end - first).map((tap) => weightAt((first + tap - centre + 0.5) * (1 / stretch)));
    return { first, end, raw, total: raw.reduce((sum, weight) => sum + weight, 0) || 1 };
  });
  const taps = upTo(windows.reduce((most, { raw }) => Math.max(most, raw.length), 0));
  const weights = taps.flatMap((tap) => windows.map(({ raw, total }) => (raw[tap] ?? 0) / total));
  return {
    count: taps.length,
    // A short window repeats its last pixel with no weight, so that a NaN beyond it stays out.
    positions: Int32Array.from(
      taps.flatMap((tap) => windows.map(({ first, end }) => Math.min(first + tap, end - 1))),
    ),
    weights: Float64Array.from(weights),
    fixedWeights: Int32Array.from(weights, toFixedPoint),
  };
}

/** The source pixel under each result's centre. Summing the steps breaks ties as Pillow does. */
export function nearestPositions(from: number, to: number): Int32Array {
  const positions = new Int32Array(to);
  for (let i = 0, centre = from / to / 2; i < to; i++, centre += from / to) positions[i] = centre;
  return positions;
}
