import { flag } from '../../engine/basics/arguments.js';
import type { Stages } from '../../engine/tensor/op.js';
import { between, listOf, rangeOf, settle } from '../checks.js';
import type { Frame } from '../data/frame.js';
import { mayRound } from '../data/rounding.js';
import type { FitResult, Inputs } from '../preprocessor.js';
import type { Field } from '../saving/format.js';
import { beyondNoise, nonzero, Scaler, type Scaling } from './scaler.js';
import { dispersion, percentilesOf, rangesOf, statistic } from './statistics.js';

/** The options of `RobustScaler`. */
export interface RobustScalerOptions {
  /** Whether to subtract the median. The default is true. */
  withCentering?: boolean;
  /** Whether to divide by the distance between two percentiles. The default is true. */
  withScaling?: boolean;
  /** Those percentiles. The default is `[25, 75]`. */
  quantileRange?: readonly [number, number];
}

interface Quartiles {
  readonly median: readonly number[];
  readonly spread: readonly number[];
}

/** Whether `value` has so few bits that it may lie halfway between two float32 values. A decimal fraction has 53. */
const mayBeMidpoint = (value: number): boolean =>
  mayRound(value) && Number.isInteger(value * 2 ** (32 - Math.floor(Math.log2(Math.abs(value)))));

/** Scales each column by its median and quartiles, which outliers hardly move. */
export class RobustScaler extends Scaler<RobustScalerOptions> {
  /** @internal */
  declare state: (Inputs & Quartiles) | undefined;

  constructor(options?: RobustScalerOptions) {
    super('RobustScaler', () =>
      settle(options, {
        withCentering: [true, flag],
        withScaling: [true, flag],
        quantileRange: [[25, 75], rangeOf(between(0, 100), true)],
      }),
    );
  }

  /** What is subtracted from each column. */
  get center(): readonly number[] {
    return this.learnt('center', () => this.scaling().centre);
  }

  /** What each column is divided by. */
  get scale(): readonly number[] {
    return this.learnt('scale', () => this.scaling().scale);
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    const { count } = yield* rangesOf(frame);
    const wanted = count.map(() => [50, ...this.options.quantileRange]);
    const found = yield* percentilesOf(frame, count, wanted);
    return {
      state: { median: found.map(([median]) => median), spread: found.map(([, low, high]) => high - low) },
    };
  }

  /** @internal */
  scaling(): Scaling {
    const { withCentering, withScaling } = this.options;
    const { median } = this.fitted;
    const spread = this.fitted.spread.map((value, i) => beyondNoise(value, median[i]));
    return {
      centre: median.map((value) => (withCentering ? value : 0)),
      spread,
      anchors: [median.map((value) => (mayBeMidpoint(value) ? Math.fround(value) : value))],
      scale: spread.map((value) => (withScaling ? nonzero(value) : 1)),
      offset: 0,
    };
  }

  /** @internal */
  restore(field: Field, width: number): Quartiles {
    return {
      median: field('median', listOf(statistic, width)),
      spread: field('spread', listOf(dispersion, width)),
    };
  }
}
