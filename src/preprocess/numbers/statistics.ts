/** Statistics of the columns of a frame, skipping NaN, from its unrounded values. A column of only NaN gives NaN. */
import { outOfRange } from '../../engine/basics/errors.js';
import type { Stages } from '../../engine/tensor/op.js';
import { numberThat } from '../checks.js';
import { type Cases, mapBlocks, type Share } from '../data/blocks.js';
import { blocksOf, type Frame, labelOf } from '../data/frame.js';
import { floatExtents, floatMoments, type Ranges, rankedIn } from './float-statistics.js';
import { hostExtent, hostMoment, hostRanked } from './host-statistics.js';
import { wideExtents, wideMoments, wideRanked } from './wide-statistics.js';

/** How many numbers each column has, their mean, and their mean squared distance from it. */
export interface Moments {
  readonly count: readonly number[];
  readonly mean: readonly number[];
  readonly variance: readonly number[];
}

/** The check of a saved statistic. */
export const statistic = numberThat(
  'NaN or within float32',
  (value) => Math.abs(Math.fround(value)) !== Infinity,
);

/** The check of a saved variance or spread. */
export const dispersion = numberThat(
  'NaN, or finite and at least 0',
  (value) => !(value < 0 || value === Infinity),
);

/** A figure for each column. Those of the host are there at once, and the others must be read. */
function* perColumn<T>(frame: Frame, cases: Cases<T[] | Stages<T[]>>): Stages<T[]> {
  const lists: T[][] = [];
  for (const found of mapBlocks(blocksOf(frame), cases))
    lists.push(Array.isArray(found) ? found : yield* found);
  return lists.flat();
}

/** Refuses a column with an infinity, or whose values are too far apart to subtract. */
export function* rangesOf(frame: Frame): Stages<Ranges> {
  const extents = yield* perColumn(frame, {
    host: (values) => [hostExtent(values)],
    floats: floatExtents,
    wide: wideExtents,
  });
  const count = extents.map((extent) => extent.count);
  const [min, max] = (['min', 'max'] as const).map((end) =>
    extents.map((extent) => (extent.count ? extent[end] : Number.NaN)),
  );
  const wild = count.findIndex(
    (n, i) => n > 0 && ![min[i], max[i], max[i] - min[i]].map(Math.fround).every(Number.isFinite),
  );
  if (wild < 0) return { count, min, max };
  throw outOfRange(
    `${labelOf(frame, wild)} runs from ${min[wild]} to ${max[wild]}, but its values and its span must be finite in float32. ` +
      'Clip it, or make such values NaN.',
  );
}

/** The moments of each column. */
export function* momentsOf(frame: Frame): Stages<Moments> {
  const { count, min, max } = yield* rangesOf(frame);
  const rangesIn = (share: Share): Ranges => ({ count: share(count), min: share(min), max: share(max) });
  const found = yield* perColumn(frame, {
    host: (values, place) => [hostMoment(values, count[place], min[place])],
    floats: (x, share) => floatMoments(x, rangesIn(share)),
    wide: (block, share) => wideMoments(block, rangesIn(share)),
  });
  return { count, mean: found.map(({ mean }) => mean), variance: found.map(({ variance }) => variance) };
}

/** The moments of two batches together, by the formula of Chan, Golub and LeVeque. */
export function mergeMoments(a: Moments, b: Moments): Moments {
  const count = a.count.map((n, i) => n + b.count[i]);
  const merged = (
    key: 'mean' | 'variance',
    join: (i: number, share: number, gap: number) => number,
  ): number[] =>
    count.map((n, i) => {
      if (a.count[i] === 0 || b.count[i] === 0) return (a.count[i] ? a : b)[key][i];
      return join(i, b.count[i] / n, b.mean[i] - a.mean[i]);
    });
  return {
    count,
    mean: merged('mean', (i, share, gap) => a.mean[i] + gap * share),
    variance: merged(
      'variance',
      (i, share, gap) => (1 - share) * (a.variance[i] + share * gap ** 2) + share * b.variance[i],
    ),
  };
}

/** For each column its own percentiles, interpolated as NumPy does. `count` is that of `rangesOf`. */
export function* percentilesOf(
  frame: Frame,
  count: readonly number[],
  percents: readonly (readonly number[])[],
): Stages<number[][]> {
  const places = percents.map((list, i) =>
    list.map((percent) => Math.max(count[i] - 1, 0) * (percent / 100)),
  );
  const ranks = places.map((list) => list.flatMap((place) => [Math.floor(place), Math.ceil(place)]));
  const found = yield* perColumn<number[]>(frame, {
    host: (values, place) => [hostRanked(values, ranks[place])],
    floats: (x, share) => rankedIn(x, share(ranks)),
    wide: (block, share) => wideRanked(block, share(ranks)),
  });
  return places.map((list, i) =>
    list.map((place, j) => {
      if (count[i] === 0) return Number.NaN;
      const [below, above] = found[i].slice(2 * j, 2 * j + 2);
      const [gap, fraction] = [above - below, place % 1];
      return fraction < 0.5 ? below + gap * fraction : above - gap * (1 - fraction);
    }),
  );
}
