/** Principal component analysis, from the SVD of the centred data. The covariance is never formed, as it would lose half the digits. */
import { flag } from '../../engine/basics/arguments.js';
import { outOfRange, show } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import { tensor } from '../../ops/creation/creation.js';
import { triangleOf } from '../../ops/decompositions/qr.js';
import { svd } from '../../ops/decompositions/svd.js';
import { matMul } from '../../ops/linalg/matmul.js';
import { inFloat32, listOf, numberThat, orNull, settle, wholeNumber } from '../checks.js';
import { type Frame, labelOf, requireWidth, tensorFrame } from '../data/frame.js';
import type { Data } from '../data/input.js';
import { type FitResult, type Inputs, Preprocessor } from '../preprocessor.js';
import type { Field } from '../saving/format.js';
import { StandardScaler } from './standard-scaler.js';
import { momentsOf } from './statistics.js';

/** The options of `PCA`. */
export interface PCAOptions {
  /** How many components to keep; or, below 1, the share of the variance that they must exceed. By default all are kept. */
  nComponents?: number | null;
  /** Whether each component is scaled to a variance of 1. The default is false. */
  whiten?: boolean;
}

interface Components {
  /** The rows of the fit, and each column's mean and variance, as a `StandardScaler` has them. */
  readonly rowCount: number;
  readonly mean: readonly number[];
  readonly variance: readonly number[];
  readonly components: readonly (readonly number[])[];
  readonly singularValues: readonly number[];
}

const countOrShare = numberThat(
  'a whole number of at least 1, or a share between 0 and 1',
  (value) => value > 0 && (value < 1 || Number.isInteger(value)),
);
/** Rounding may take the weight of a lone column just past 1. */
const weight = numberThat('from -1 to 1', (value) => Math.abs(value) <= 1.001);
const size = numberThat('finite and at least 0', (value) => value >= 0 && value < Infinity);

const totalOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** Whether a component is no more than the rounding errors of its columns, or of the first. Whitening must not blow those up. */
function isNoise({ components, singularValues, variance, rowCount }: Components, i: number): boolean {
  const columns = Math.sqrt(rowCount * totalOf(components[i].map((value, j) => value ** 2 * variance[j])));
  return singularValues[i] <= Math.max(columns * 2 ** -20, singularValues[0] * 2 ** -30);
}

/** The scaler that subtracts the means, with all their digits. */
function centring({
  rowCount,
  mean,
  variance,
}: Pick<Components, 'rowCount' | 'mean' | 'variance'>): StandardScaler {
  const scaler = new StandardScaler({ withStd: false });
  scaler.remember({ width: mean.length }, { count: mean.map(() => rowCount), mean, variance });
  return scaler;
}

/** Turns the columns into uncorrelated ones, in falling order of variance, and keeps the first. */
export class PCA extends Preprocessor<Tensor, PCAOptions> {
  /** @internal */
  declare state: (Inputs & Components) | undefined;

  constructor(options?: PCAOptions) {
    super('PCA', () => settle(options, { nComponents: [null, orNull(countOrShare)], whiten: [false, flag] }));
  }

  /** The number of components that were kept. */
  get nComponents(): number {
    return this.learnt('nComponents', () => this.fitted.components.length);
  }

  /** The direction of each component, as a row of length 1 whose largest element is positive. */
  get components(): readonly (readonly number[])[] {
    return this.learnt('components', () => this.fitted.components);
  }

  /** The mean of each column. */
  get mean(): readonly number[] {
    return this.learnt('mean', () => this.fitted.mean);
  }

  /** The singular value of the centred data for each component. */
  get singularValues(): readonly number[] {
    return this.learnt('singularValues', () => this.fitted.singularValues);
  }

  /** The variance along each component, as of a sample. */
  get explainedVariance(): readonly number[] {
    return this.learnt('explainedVariance', () =>
      this.fitted.singularValues.map((value) => value ** 2 / (this.fitted.rowCount - 1)),
    );
  }

  /** Each component's share of the whole variance. */
  get explainedVarianceRatio(): readonly number[] {
    return this.learnt('explainedVarianceRatio', () => {
      const { singularValues, rowCount, variance } = this.fitted;
      const total = rowCount * totalOf(variance);
      return singularValues.map((value) => Math.min(value ** 2 / (total || 1), 1));
    });
  }

  /** The points in the space of the columns that have these components. */
  inverseTransform(x: Data): Tensor {
    return this.invert(x) as Tensor;
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    const { rowCount, width } = frame;
    const most = Math.min(rowCount, width);
    const wanted = this.options.nComponents ?? most;
    if (rowCount < 2) throw outOfRange(`a variance needs two rows, got shape ${show([rowCount, width])}.`);
    if (wanted > most)
      throw outOfRange(
        `nComponents must be at most ${most} for shape ${show([rowCount, width])}, got ${wanted}.`,
      );
    const { count, mean, variance } = yield* momentsOf(frame);
    const gappy = count.findIndex((numbers) => numbers < rowCount);
    if (gappy >= 0)
      throw outOfRange(`${labelOf(frame, gappy)} has missing values. Put a SimpleImputer first.`);

    const centred = centring({ rowCount, mean, variance }).apply(frame).matrix();
    const { s, vt } = svd(rowCount > width ? triangleOf(centred) : centred);
    const [values, directions] = (yield [s, vt]).map((read) => Array.from(read));
    let kept = wanted;
    if (wanted < 1) {
      const squares = values.map((value) => value ** 2);
      let missing = wanted * totalOf(squares);
      for (kept = 0; kept < most && missing >= 0; kept++) missing -= squares[kept];
    }
    const components = upTo(kept).map((i) => directions.slice(i * width, (i + 1) * width));
    return { state: { rowCount, mean, variance, components, singularValues: values.slice(0, kept) } };
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const centred = centring(this.fitted).apply(frame).matrix();
    const projected = matMul(centred, this.weights(-1), false, true);
    return tensorFrame(projected);
  }

  /** @internal */
  override undo(frame: Frame): Frame {
    requireWidth(frame, this.fitted.components.length);
    return centring(this.fitted).undo(tensorFrame(matMul(frame.matrix(), this.weights(1))));
  }

  /** @internal */
  override namesOut(): string[] {
    return this.fitted.components.map((_, i) => `pca${i}`);
  }

  /** @internal */
  restore(field: Field, width: number): Components {
    const rowCount = field('rowCount', wholeNumber(2));
    const rows = listOf(listOf(weight, width));
    const components = field('components', (name, value) => {
      const list = rows(name, value);
      if (list.length >= 1 && list.length <= width) return list;
      throw outOfRange(`${name} must have from 1 to ${width} items, got ${list.length}.`);
    });
    return {
      rowCount,
      mean: field('mean', listOf(inFloat32, width)),
      variance: field('variance', listOf(size, width)),
      components,
      singularValues: field('singularValues', listOf(size, components.length)),
    };
  }

  /** The components; if it whitens, each times a `power` of its standard deviation. */
  private weights(power: 1 | -1): Tensor {
    const { components, singularValues, rowCount } = this.fitted;
    const rows = components.map((row, i) => {
      const isScaled = this.options.whiten && !isNoise(this.fitted, i);
      const factor = isScaled ? (singularValues[i] / Math.sqrt(rowCount - 1)) ** power : 1;
      return row.map((value) => value * factor);
    });
    return tensor(rows, null, 'float32');
  }
}
