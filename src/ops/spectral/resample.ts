/** A change of sample rate, as SciPy's `resample_poly`. */

import { integer, options } from '../../engine/basics/arguments.js';
import { outOfRange } from '../../engine/basics/errors.js';
import { lcm } from '../../engine/basics/multiples.js';
import { resolveAxis } from '../../engine/basics/shape.js';
import type { Tensor, TensorLike } from '../../engine/tensor/tensor.js';
import { lengthOf } from '../../primitives/correlation/sums.js';
import { asInexact, floatOp } from '../float-op.js';
import { moveAxis, reshape, stored } from '../shapes/views.js';
import { applyBands, type Bands, cachedBands } from './bands.js';
import { excerptOf } from './last-axis.js';

/** The options of `resamplePoly`. */
export interface ResampleOptions {
  /** The axis of time. The default is 0. */
  axis?: number;
}

/** SciPy's filter: a sinc with this many zeros on each side, under a Kaiser window with this β. */
const [ZERO_CROSSINGS, BETA] = [10, 5];

/** The filter has 20 taps for each unit of the larger factor, and is made on the host. */
const LARGEST_FACTOR = 2 ** 20;

/** The modified Bessel function I₀, by its series. */
function bessel(x: number): number {
  let total = 1;
  for (let k = 1, term = 1; term > 1e-17 * total; k++) {
    term *= (x / 2 / k) ** 2;
    total += term;
  }
  return total;
}

/** The taps of a low-pass filter for `1 / rate` of the band, which add up to `gain`. */
function lowPass(rate: number, gain: number): Float64Array {
  const half = ZERO_CROSSINGS * rate;
  const taps = new Float64Array(2 * half + 1).map((_, i) => {
    const angle = (Math.PI * (i - half)) / rate;
    return (angle ? Math.sin(angle) / angle : 1) * bessel(BETA * Math.sqrt(1 - (i / half - 1) ** 2));
  });
  const total = taps.reduce((a, b) => a + b);
  return taps.map((tap) => (tap * gain) / total);
}

/** For each of `up` results in a row, the taps that meet a sample and not a zero between two. The starts count from `1 - width`. */
function phasesOf(up: number, down: number): Bands {
  const taps = lowPass(Math.max(up, down), up);
  const half = taps.length >> 1;
  // SciPy puts these zeros before the taps, so a NaN reaches as far here as there.
  const lead = down - (half % down);
  const width = Math.ceil((lead + taps.length) / up);
  const centreOf = (phase: number): number => phase * down + half + lead;
  const starts = new Int32Array(up).map((_, phase) => Math.floor(centreOf(phase) / up));
  const weights = new Float64Array(up * width).map(
    (_, i) => taps[(centreOf(Math.floor(i / width)) % up) + (width - 1 - (i % width)) * up - lead] ?? 0,
  );
  return { width, starts, weights };
}

/**
 * Resamples to `up / down` times the rate, through SciPy's default low-pass filter, with zeros beyond the ends. An axis of `n` samples gets
 * `ceil(n × up / down)`. The two may be the rates themselves. Only the results are computed, never the signal at `up` times its rate.
 */
export const resamplePoly = floatOp(
  'signal.resamplePoly',
  (x: TensorLike, up: number, down: number, settings?: ResampleOptions): Tensor => {
    const source = asInexact(x);
    const { axis = 0 } = options(settings, ['axis']);
    const along = resolveAxis(axis, source.shape);
    const common = lcm(integer('up', up, 1), integer('down', down, 1));
    const [phases, step] = [common / down, common / up];
    if (Math.max(phases, step) > LARGEST_FACTOR)
      throw outOfRange(
        `in lowest terms, up and down must be at most ${LARGEST_FACTOR}, got ${up} and ${down}.`,
      );
    if (phases === step) return source;
    const signal = moveAxis(source, along, -1);
    const length = Math.ceil((lengthOf(signal) * phases) / step);
    const blocks = Math.ceil(length / phases);
    const bands = cachedBands([phases, step], () => phasesOf(phases, step));
    const reach = Math.max(blocks - 1, 0) * step + bands.starts[phases - 1] + bands.width;
    const results = applyBands(stored(excerptOf(signal, 1 - bands.width, reach)), bands, blocks, step);
    const flat = reshape(results, [...signal.shape.slice(0, -1), blocks * phases]);
    return moveAxis(excerptOf(flat, 0, length), -1, along);
  },
);
