import { flag } from '../../engine/basics/arguments.js';
import { invalid } from '../../engine/basics/errors.js';
import type { Stages } from '../../engine/tensor/op.js';
import { clipByValue } from '../../ops/math/arithmetic.js';
import { inFloat32, listOf, rangeOf, settle } from '../checks.js';
import { type Frame, withStage } from '../data/frame.js';
import type { Data } from '../data/input.js';
import type { FitResult, Inputs } from '../preprocessor.js';
import type { Field } from '../saving/format.js';
import { beyondNoise, nonzero, Scaler, type Scaling } from './scaler.js';
import { rangesOf, statistic } from './statistics.js';

/** The options of `MinMaxScaler`. */
export interface MinMaxScalerOptions {
  /** Where the smallest and the largest value go. The default is `[0, 1]`. */
  featureRange?: readonly [number, number];
  /** Whether new data is kept within that range. The default is false. */
  clip?: boolean;
}

interface Extremes {
  readonly min: readonly number[];
  readonly max: readonly number[];
}

function* extremesOf(frame: Frame): Stages<Extremes> {
  const { min, max } = yield* rangesOf(frame);
  return { min, max };
}

/** Brings each column into a range. */
export class MinMaxScaler extends Scaler<MinMaxScalerOptions> {
  /** @internal */
  declare state: (Inputs & Extremes) | undefined;

  constructor(options?: MinMaxScalerOptions) {
    super('MinMaxScaler', () =>
      settle(options, { featureRange: [[0, 1], rangeOf(inFloat32, false)], clip: [false, flag] }),
    );
  }

  /** The smallest value of each column. */
  get dataMin(): readonly number[] {
    return this.learnt('dataMin', () => this.fitted.min);
  }

  /** The largest value of each column. */
  get dataMax(): readonly number[] {
    return this.learnt('dataMax', () => this.fitted.max);
  }

  /** Adds a batch of rows to what was learnt. All the batches together give what one `fit` would. */
  partialFit(x: Data): Promise<this> {
    return this.accumulate(x, extremesOf, (batch) => {
      const merged = (end: 'min' | 'max'): number[] =>
        this.fitted[end].map((old, i) => {
          const found = [old, batch[end][i]].filter((value) => !Number.isNaN(value));
          return found.length ? Math[end](...found) : Number.NaN;
        });
      return { min: merged('min'), max: merged('max') };
    });
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    return { state: yield* extremesOf(frame) };
  }

  /** @internal */
  scaling(): Scaling {
    const { min, max } = this.fitted;
    const [low, high] = this.options.featureRange;
    const spread = min.map((least, i) => beyondNoise(max[i] - least, least));
    const scale = spread.map((value) => nonzero(value) / (high - low));
    return { centre: min, spread, anchors: [min, max], scale, offset: low };
  }

  /** @internal */
  override apply(frame: Frame): Frame {
    const { clip, featureRange } = this.options;
    const scaled = super.apply(frame);
    return clip
      ? withStage(scaled, { parameters: [], apply: (y) => clipByValue(y, ...featureRange) })
      : scaled;
  }

  /** @internal */
  restore(field: Field, width: number): Extremes {
    const [min, max] = ['min', 'max'].map((key) => field(key, listOf(statistic, width)));
    const odd = min.findIndex((least, i) => least > max[i]);
    if (odd >= 0) throw invalid(`fitted.min[${odd}] is ${min[odd]}, which is above the maximum ${max[odd]}.`);
    return { min, max };
  }
}
