/** The scalers. Each shifts and stretches every column, and they differ in what they learn that from. */
import { flag } from '../../engine/basics/arguments.js';
import { invalid } from '../../engine/basics/errors.js';
import { asyncOp, type Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { add, clipByValue, div, mul, sub } from '../../ops/math/arithmetic.js';
import { inFloat32, listOf, numberThat, rangeOf, settle, wholeNumber } from '../checks.js';
import { type Frame, requireWidth, tensorFrame, withStage } from '../data/frame.js';
import { type Data, toFrame } from '../data/input.js';
import { mayRound } from '../data/rounding.js';
import { type FitResult, type Inputs, Preprocessor } from '../preprocessor.js';
import type { Field } from '../saving/format.js';
import { centred, type Placement } from './centring.js';
import { type Moments, mergeMoments, momentsOf, percentilesOf, rangesOf, statistic } from './statistics.js';

/** `y = (x - centre) / scale + offset`, with a centre and a scale for each column. */
interface Scaling extends Placement {
  readonly scale: readonly number[];
  readonly offset: number;
}

/** A GPU may flush anything smaller to zero, and then divide by it. */
const SMALLEST_NORMAL = 2 ** -126;

/** 0 for a spread that is only the noise of float64, as between 0.1 + 0.2 and 0.3. Ids that differ are never noise. */
const beyondNoise = (spread: number, centre: number): number =>
  spread < SMALLEST_NORMAL || spread < Math.min(Math.abs(centre) * 2 ** -49, 2 ** -20) ? 0 : spread;

/** A constant column is only shifted. */
const nonzero = (spread: number): number => (spread === 0 ? 1 : spread);

const spread = numberThat('NaN, or finite and at least 0', (value) => !(value < 0 || value === Infinity));

/** What the scalers share. */
export abstract class Scaler<Options extends object> extends Preprocessor<Tensor, Options> {
  /** @internal */
  abstract scaling(): Scaling;

  /** Undoes `transform`. */
  inverseTransform(x: Data): Tensor {
    return this.invert(x) as Tensor;
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const blocks = frame.blocks?.();
    const [distances, origins] = blocks ? centred(blocks, frame.rowCount, this.scaling()) : [];
    const [left, ...rest] = this.parameters(origins);
    return withStage(distances ? tensorFrame(distances, frame.names) : frame, {
      parameters: [distances ? left.map(() => 0) : left, ...rest],
      apply: (x, [origin, scale, offset]) => add(div(sub(x, origin), scale), offset),
    });
  }

  /** @internal */
  override undo(frame: Frame): Frame {
    return withStage(this.align(frame), {
      parameters: this.parameters(),
      apply: (y, [origin, scale, offset]) => add(mul(sub(y, offset), scale), origin),
    });
  }

  /** @internal `partialFit`. The state is looked at last, so that calls may overlap. */
  async accumulate<Summary extends object>(
    x: Data,
    summarize: (frame: Frame) => Stages<Summary>,
    merge: (batch: Summary) => Summary,
  ): Promise<this> {
    const self = this;
    await asyncOp(`${this.type}.partialFit`, function* (data: Data): Stages<void> {
      const frame = self.state ? self.align(toFrame(data)) : toFrame(data);
      if (frame.width === 0) throw invalid(`the data must have a column, got shape [${frame.rowCount}, 0].`);
      const batch = yield* summarize(frame);
      if (!self.state) return frame.rowCount ? self.remember(frame, batch) : undefined;
      const { columnCount, columnNames } = self.state;
      requireWidth(frame, columnCount);
      if (columnNames && frame.names?.some((name, place) => name !== columnNames[place]))
        throw invalid('another fit, with other columns, finished meanwhile. Await each call.');
      self.remember({ width: columnCount, names: columnNames ?? undefined }, merge(batch));
    })(x);
    return this;
  }

  /** The origin is by default the float32 of the centre, which subtracts exactly. The offset makes up the difference. */
  private parameters(origins?: readonly number[]): (readonly number[])[] {
    const { centre, scale, offset } = this.scaling();
    const origin = origins ?? centre.map(Math.fround);
    return [origin, scale, origin.map((value, i) => offset + (value - centre[i]) / scale[i])];
  }
}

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
      variance: field('variance', listOf(spread, width)),
    };
  }
}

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

const percent = numberThat('from 0 to 100', (value) => value >= 0 && value <= 100);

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
        quantileRange: [[25, 75], rangeOf(percent, true)],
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
      spread: field('spread', listOf(spread, width)),
    };
  }
}
