/** Makes second-order sections of a filter, and puts them in an order in which float32 can hold what passes between them. */

import { upTo } from '../../engine/basics/shape.js';
import { polesOf, type Section } from '../../primitives/filter/state-space.js';
import { factorsOf } from './factors.js';

/** The coefficients of 1, `1 / z` and `1 / z²`. */
type Quadratic = readonly [number, number, number];

/** Gains are taken just outside the unit circle, where they are neither zero nor infinite. */
const PROBE_RADIUS = 1 + 1e-5;
/** They are taken at the poles' own frequencies, and at the ends of this many equal bands. */
const PROBED_BANDS = 16;
/** Leading coefficients below this share of the largest count as zeros. Their roots would be too far out to find. */
const NEGLIGIBLE = 2 ** -150;

/** The outer root of `z² + c1 z + c2`, above the real axis. */
function outerRoot(c1: number, c2: number): [real: number, imaginary: number] {
  const [real, , imaginarySquared] = polesOf([0, 0, 0, c1, c2]);
  return [real, Math.sqrt(imaginarySquared)];
}

/** The largest magnitude of a section's poles. */
export const radiusOf = ([, , , a1, a2]: Section): number => Math.hypot(...outerRoot(a1, a2));

/** `count` factors of `coefficients` over the first of them, after `delays` zeros. Real roots are paired with their neighbours. */
function quadraticsOf(coefficients: readonly number[], delays: number, count: number): Quadratic[] {
  const factors = factorsOf(coefficients);
  const reals = factors.filter(({ length }) => length === 1).sort(([c], [d]) => c - d);
  const linear = [...reals.map(([c]) => [1, c]), ...upTo(delays).map(() => [0, 1])];
  const whole = factors.filter(({ length }) => length === 2).map(([c1, c2]): Quadratic => [1, c1, c2]);
  const paired = upTo(count - whole.length).map((i): Quadratic => {
    const [[p, q] = [1, 0], [r, s] = [1, 0]] = linear.slice(2 * i);
    return [p * r, p * s + q * r, q * s];
  });
  return [...whole, ...paired];
}

/** How far a point on or above the real axis is from the nearer root of a factor. */
function distanceFrom([x, y]: readonly number[], [c0, c1, c2]: Quadratic): number {
  const [first, second, imaginarySquared] = polesOf([0, 0, 0, c1, c2]);
  const across = Math.min(Math.abs(first - x), Math.abs(second - x));
  return c0 ? Math.hypot(across, Math.sqrt(imaginarySquared) - y) : Infinity;
}

/** Removes and returns the item of `list` that costs least. */
function takeBest<T>(list: T[], costOf: (item: T) => number): T {
  const costs = list.map(costOf);
  return list.splice(costs.indexOf(Math.min(...costs)), 1)[0];
}

/** The sections of `b / a`, where `a[0]` is 1. From the outermost on, each pair of poles gets the zeros that are nearest. */
export function sectionsOf(b: readonly number[], a: readonly number[]): Section[] {
  const count = Math.floor(Math.max(b.length, a.length, 2) / 2);
  const least = NEGLIGIBLE * Math.max(...b.map(Math.abs));
  const delays = b.findIndex((c) => Math.abs(c) > least);
  const gain = b[delays] ?? 0;
  const zeros = gain ? quadraticsOf(b.slice(delays), delays, count) : quadraticsOf([1], 0, count);
  return quadraticsOf(a, 0, count)
    .map(([, a1, a2]) => ({ a1, a2, pole: outerRoot(a1, a2) }))
    .sort((p, q) => Math.hypot(...q.pole) - Math.hypot(...p.pole))
    .map(({ a1, a2, pole }, i): Section => {
      const [b0, b1, b2] = takeBest(zeros, (factor) => distanceFrom(pole, factor)).map((c) =>
        i ? c : c * gain,
      );
      return [b0, b1, b2, a1, a2];
    });
}

/** The base 2 logarithm of a section's gain at the frequency `angle`. */
function levelAt([b0, b1, b2, a1, a2]: Section, angle: number): number {
  const [x, y] = [PROBE_RADIUS * Math.cos(angle), PROBE_RADIUS * Math.sin(angle)];
  const sizeOf = (c0: number, c1: number, c2: number): number =>
    Math.log2(Math.hypot(c0 * (x * x - y * y) + c1 * x + c2, (2 * c0 * x + c1) * y) || 2 ** -256);
  return sizeOf(b0, b1, b2) - sizeOf(1, a1, a2);
}

/**
 * The same filter. A signal is rounded in proportion to the peak gain of the sections so far, and the error then meets that of the
 * rest, so each next section is the one that leaves their product least. Powers of two bring each peak on the way to about 1.
 */
export function orderedAndScaled(sections: readonly Section[]): Section[] {
  const angles = [
    ...upTo(PROBED_BANDS + 1).map((i) => (Math.PI * i) / PROBED_BANDS),
    ...sections.map(([, , , a1, a2]) => outerRoot(a1, a2)).map(([x, y]) => Math.atan2(y, x)),
  ];
  const waiting = sections.map((section) => ({
    section,
    levels: angles.map((angle) => levelAt(section, angle)),
  }));
  const whole = angles.map((_, k) => waiting.reduce((sum, { levels }) => sum + levels[k], 0));
  let [reached, shift] = [angles.map(() => 0), 0];
  const after = (levels: readonly number[]): number[] => reached.map((level, k) => level + levels[k]);
  return sections.map((): Section => {
    const { section, levels } = takeBest(waiting, (each) => {
      const next = after(each.levels);
      return Math.max(...next) + Math.max(...next.map((level, k) => whole[k] - level));
    });
    reached = after(levels);
    const before = shift;
    shift = waiting.length ? Math.round(Math.max(...reached)) : 0;
    const [b0, b1, b2] = section.map((c) => c * 2 ** (before - shift));
    return [b0, b1, b2, section[3], section[4]];
  });
}
