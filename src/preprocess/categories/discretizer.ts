import { real } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { cast } from '../../ops/creation/creation.js';
import { isNaN as isNan, where } from '../../ops/math/logic.js';
import { among, type Check, listOf, requireOnePerColumn, settle, wholeNumber } from '../checks.js';
import { type Block, mapBlocks } from '../data/blocks.js';
import { blocksFrame, blocksOf, type Frame, tensorFrame } from '../data/frame.js';
import type { Data } from '../data/input.js';
import { isFloat32 } from '../data/rounding.js';
import { percentilesOf, rangesOf } from '../numbers/statistics.js';
import { type FitResult, type Inputs, Preprocessor } from '../preprocessor.js';
import type { Field } from '../saving/format.js';
import { binsOf, hasWideBins, isBinnedInFloat32 } from './bins.js';
import { fromOneHot, fromOrdinal, toOneHot } from './codes.js';
import { lookUp } from './lookup.js';

/** How `KBinsDiscretizer` gives a bin: as a sparse or a dense block of indicators, or as its number. */
export type BinEncoding = 'onehot' | 'onehot-dense' | 'ordinal';

/** The options of `KBinsDiscretizer`. */
export interface KBinsDiscretizerOptions<Encoding extends BinEncoding = BinEncoding> {
  /** The number of bins, for all columns or for each. The default is 5. */
  nBins?: number | readonly number[];
  /** The default is `'onehot'`, which is sparse. */
  encode?: Encoding;
  /** Whether the bins hold equally many values (`'quantile'`, the default) or are equally wide. */
  strategy?: 'quantile' | 'uniform';
}

const MAX_BINS = 2 ** 16;

const binCount = wholeNumber(2, MAX_BINS);

const edgeList: Check<number[]> = (name, value) => {
  const edges = listOf(real)(name, value);
  const ascend = edges.every((edge, i) => i === 0 || edge > edges[i - 1]);
  if (ascend && edges.length >= 2 && edges.length <= MAX_BINS + 1) return edges;
  throw invalid(`${name} must be 2 to ${MAX_BINS + 1} ascending numbers, got ${show(edges)}.`);
};

/** NumPy's `linspace`, to the last bit, since that decides the bin of a value on an edge. */
const evenlySpaced = (low: number, high: number, bins: number): number[] =>
  upTo(bins + 1).map((i) => (i === bins ? high : i * ((high - low) / bins) + low));

/** Merges edges that only rounding parts. The bound is scikit-learn's, but shrinks with a column of small values. */
const withoutSlivers = (edges: readonly number[], span: number): number[] =>
  edges.filter((edge, i) => i === 0 || edge - edges[i - 1] > 1e-8 * Math.min(span, 1));

/**
 * `frame` with the host columns rounded whose bins float32 serves well, if that changes any. Their edges then suit the
 * same data in a tensor.
 */
function roundedWhereHarmless(frame: Frame, edges: readonly (readonly number[])[]): Frame | undefined {
  const blocks = blocksOf(frame);
  const rounded = mapBlocks<Block>(blocks, {
    host(values, place) {
      const isHarmless = hasWideBins(edges[place], 2 ** 16) || isBinnedInFloat32(edges[place]);
      return isHarmless && !values.every(isFloat32) ? values.map(Math.fround) : values;
    },
    floats: (x) => x,
    wide: (block) => block,
  });
  if (rounded.every((block, i) => block === blocks[i])) return undefined;
  return blocksFrame(frame.rowCount, rounded, frame.names);
}

/** Sorts the values of each column into bins. NaN is in none: its number is NaN, and it sets no indicator. */
export class KBinsDiscretizer<Encoding extends BinEncoding = 'onehot'> extends Preprocessor<
  Encoding extends 'onehot' ? SparseTensor : Tensor,
  KBinsDiscretizerOptions
> {
  /** @internal */
  declare state: (Inputs & { readonly edges: readonly (readonly number[])[] }) | undefined;

  constructor(options?: KBinsDiscretizerOptions<Encoding>) {
    super('KBinsDiscretizer', () =>
      settle<KBinsDiscretizerOptions>(options, {
        nBins: [5, (name, value) => (Array.isArray(value) ? listOf(binCount) : binCount)(name, value)],
        encode: ['onehot', among('onehot', 'onehot-dense', 'ordinal')],
        strategy: ['quantile', among('quantile', 'uniform')],
      }),
    );
  }

  /** The edges of each column's bins. Equal ones are merged, and a constant column has one bin with no bounds. */
  get binEdges(): readonly (readonly number[])[] {
    return this.learnt('binEdges', () => this.fitted.edges);
  }

  /** The middle of each value's bin. */
  inverseTransform(x: Data): Tensor {
    return this.invert(x) as Tensor;
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    const edges = yield* this.edgesFor(frame);
    const rounded = roundedWhereHarmless(frame, edges);
    return { state: { edges: rounded ? yield* this.edgesFor(rounded) : edges } };
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const bins = binsOf(frame, this.fitted.edges);
    const { encode } = this.options;
    if (encode === 'ordinal') return tensorFrame(bins);
    return toOneHot(cast(where(isNan(bins), -1, bins), 'int32'), this.sizes(), encode === 'onehot');
  }

  /** @internal */
  override undo(frame: Frame): Frame {
    const middles = this.fitted.edges.map((edges) => edges.slice(1).map((edge, i) => (edges[i] + edge) / 2));
    if (this.options.encode !== 'ordinal')
      return tensorFrame(lookUp(fromOneHot(frame, this.sizes()), middles));
    const values = this.align(frame).matrix();
    return tensorFrame(lookUp(fromOrdinal(values, this.sizes(), isNan(values)), middles));
  }

  /** @internal */
  override namesOut(names: readonly string[]): string[] {
    if (this.options.encode === 'ordinal') return [...names];
    return this.sizes().flatMap((size, place) => upTo(size).map((bin) => `${names[place]}_${bin}`));
  }

  /** @internal */
  restore(field: Field, width: number): object {
    return { edges: field('edges', listOf(edgeList, width)) };
  }

  private *edgesFor(frame: Frame): Stages<number[][]> {
    const { nBins, strategy } = this.options;
    const bins = typeof nBins === 'number' ? upTo(frame.width).map(() => nBins) : nBins;
    requireOnePerColumn('nBins', bins, frame.width);
    const { count, min, max } = yield* rangesOf(frame);
    const isUniform = strategy === 'uniform';
    const even = bins.map((n, i) => (isUniform ? evenlySpaced(min[i], max[i], n) : evenlySpaced(0, 100, n)));
    const found = isUniform ? even : yield* percentilesOf(frame, count, even);
    return found.map((list, i) =>
      min[i] < max[i] ? withoutSlivers(list, max[i] - min[i]) : [-Infinity, Infinity],
    );
  }

  private sizes(): number[] {
    return this.fitted.edges.map(({ length }) => length - 1);
  }
}
