import { flag } from '../../engine/basics/arguments.js';
import type { Stages } from '../../engine/tensor/op.js';
import { listOf, settle, wholeNumber } from '../checks.js';
import type { Frame } from '../data/frame.js';
import type { Data } from '../data/input.js';
import type { FitResult, Inputs } from '../preprocessor.js';
import type { Field } from '../saving/format.js';
import { beyondNoise, nonzero, Scaler, type Scaling } from './scaler.js';
import { dispersion, type Moments, mergeMoments, momentsOf, statistic } from './statistics.js';

/** The options of `StandardScaler`. */
export interface StandardScalerOptions {
  /** Whether to subtract the mean. The default is true. */
  withMean?: boolean;
  /** Whether to divide by the standard deviation. The default is true. */
  withStd?: boolean;
}

/** Gives each column a mean of 0 and a standard deviation of 1. */
export class StandardScaler extends Scaler<StandardScalerOptions> {
  /** @internal */
  declare state: (Inputs & Moments) | undefined;

  constructor(options?: StandardScalerOptions) {
    super('StandardScaler', () => settle(options, { withMean: [true, flag], withStd: [true, flag] }));
  }

  /** The mean of each column. */
  get mean(): readonly number[] {
    return this.learnt('mean', () => this.fitted.mean);
  }

  /** The variance of each column, as of a whole population. */
  get variance(): readonly number[] {
    return this.learnt('variance', () => this.fitted.variance);
  }

  /** What each column is divided by. */
  get scale(): readonly number[] {
    return this.learnt('scale', () => this.scaling().scale);
  }

  /** How many numbers each column has had. */
  get nSamplesSeen(): readonly number[] {
    return this.learnt('nSamplesSeen', () => this.fitted.count);
  }

  /** Adds a batch of rows to what was learnt. All the batches together give what one `fit` would. */
  partialFit(x: Data): Promise<this> {
    return this.accumulate(x, momentsOf, (batch) => mergeMoments(this.fitted, batch));
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    return { state: yield* momentsOf(frame) };
  }

  /** @internal */
  scaling(): Scaling {
    const { mean, variance } = this.fitted;
    const { withMean, withStd } = this.options;
    const spread = variance.map((value, i) => beyondNoise(Math.sqrt(value), mean[i]));
    return {
      centre: mean.map((value) => (withMean ? value : 0)),
      spread,
      anchors: [],
      scale: spread.map((value) => (withStd ? nonzero(value) : 1)),
      offset: 0,
    };
  }

  /** @internal */
  restore(field: Field, width: number): Moments {
    return {
      count: field('count', listOf(wholeNumber(0), width)),
      mean: field('mean', listOf(statistic, width)),
      variance: field('variance', listOf(dispersion, width)),
    };
  }
}
