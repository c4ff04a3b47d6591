/**
 * The series is cut into blocks of one window, so a window is a suffix of one block and a prefix of the next. For a variance each
 * sums the distances from the first value that it met, which stays in the window for as long as any of the others does.
 */
import type { Context } from '../../engine/backends/cpu/evaluator.js';
import { eachSeries } from '../series/cpu.js';
import type { RollingSpec } from './index.js';

/** What is known of some values. For a minimum or maximum, that is the `pivot`. */
interface Summary {
  readonly count: number;
  readonly pivot: number;
  readonly sum: number;
  readonly squares: number;
}

const EMPTY: Summary = { count: 0, pivot: 0, sum: 0, squares: 0 };

/** See the file's header. */
export function runRolling(spec: RollingSpec, context: Context): void {
  const { statistic, window, ahead, least, ddof } = spec;
  const isSum = statistic === 'sum' || statistic === 'mean';
  const choose = statistic === 'min' || statistic === 'max' ? Math[statistic] : (own: number): number => own;
  const summaryOf = (x: number): Summary =>
    Number.isFinite(x) ? { count: 1, pivot: isSum ? 0 : x, sum: isSum ? x : 0, squares: 0 } : EMPTY;

  function merge(a: Summary, b: Summary): Summary {
    if (a.count === 0 || b.count === 0) return a.count ? a : b;
    const gap = b.pivot - a.pivot;
    const moved = b.sum + b.count * gap;
    return {
      count: a.count + b.count,
      pivot: choose(a.pivot, b.pivot),
      sum: a.sum + moved,
      squares: a.squares + b.squares + gap * (b.sum + moved),
    };
  }

  function resultOf({ count, pivot, sum, squares }: Summary): number {
    if (count < least) return Number.NaN;
    if (isSum) return statistic === 'sum' ? sum : sum / count;
    if (statistic === 'min' || statistic === 'max') return pivot;
    const variance = Math.max(squares * count - sum * sum, 0) / (count * (count - ddof));
    return statistic === 'std' ? Math.sqrt(variance) : variance;
  }

  eachSeries(spec, context, (x, y) => {
    const suffixes = new Array<Summary>(window).fill(EMPTY);
    for (let start = 0; start < x.length + ahead; start += window) {
      for (let k = window - 1; k > 0 && start > 0; k--)
        suffixes[k - 1] = merge(suffixes[k], summaryOf(x[start - window + k]));
      for (let at = start, prefix = EMPTY; at < Math.min(start + window, x.length + ahead); at++) {
        prefix = merge(prefix, summaryOf(x[at]));
        if (at >= ahead) y[at - ahead] = resultOf(merge(prefix, suffixes[at - start]));
      }
    }
  });
}
