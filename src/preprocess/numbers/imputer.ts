import { flag } from '../../engine/basics/arguments.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Stages } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { fill, tensor } from '../../ops/creation/creation.js';
import { takeAt } from '../../ops/indexing/gather.js';
import { diff } from '../../ops/indexing/pad.js';
import { isNaN as isNan, notEqual, where } from '../../ops/math/logic.js';
import { any, argMax, max } from '../../ops/math/reduction.js';
import { type Category, runsOf, tally, toCategory } from '../categories/category.js';
import { among, distinct, listOf, settle, wholeNumber } from '../checks.js';
import {
  type Column,
  columnsFrame,
  type Frame,
  labelOf,
  pick,
  requireWidth,
  tensorFrame,
} from '../data/frame.js';
import type { Data } from '../data/input.js';
import { joinDense } from '../data/sparse-frame.js';
import { type FitResult, type Inputs, Preprocessor } from '../preprocessor.js';
import type { Field } from '../saving/format.js';
import {
  fillColumn,
  gapsOf,
  gapsOnDevice,
  gapsOnHost,
  MISSING_TEXT,
  withFills,
  withNanGaps,
} from './gaps.js';
import { momentsOf, percentilesOf, rangesOf } from './statistics.js';

/** The options of `SimpleImputer`. */
export interface SimpleImputerOptions {
  /** What fills a gap. The default is `'mean'`. The last two also work on text. */
  strategy?: 'mean' | 'median' | 'most_frequent' | 'constant';
  /** The value for `'constant'`. By default it is 0, or `'missing_value'` in a column of text. */
  fillValue?: number | string | null;
  /** A value that marks a gap, such as -999, besides NaN and null, which always do. */
  missingValues?: number | string | null;
  /** Whether to append a column of 0 and 1 for each column that had gaps in the fit. The default is false. */
  addIndicator?: boolean;
  /** Whether a column that had only gaps in the fit is filled with 0. By default it is left out. */
  keepEmptyFeatures?: boolean;
}

interface Fills {
  /** What fills each column, or null for one that is left out. */
  readonly fills: readonly Category[];
  /** The columns that get an indicator. */
  readonly indicated: readonly number[];
}

/** The least of the most frequent values, or null if there are only gaps. */
function* modeOf(column: Column, marker: Category, label: string): Stages<Category> {
  if (column instanceof Tensor) {
    const [values, splits] = yield* runsOf(column);
    const counts = where(gapsOnDevice(values, marker), 0, diff(splits));
    const [[mode], [count]] = yield [takeAt(values, argMax(counts)), max(counts)];
    return count ? toCategory(`a value of ${label}`, mode) : null;
  }
  const gaps = gapsOnHost(column, marker);
  const present = Array.from(column).filter((_, row) => !gaps[row]);
  return tally(present, label).reduce((best, next) => (next[1] > best[1] ? next : best), [null, 0])[0];
}

const holdsText = (column: Column, marker: Category): boolean =>
  Array.isArray(column) && column.some((value) => typeof value === 'string' && value !== marker);

/** Fills the gaps of each column. Text must go on to an encoder, in a `Pipeline`. */
export class SimpleImputer extends Preprocessor<Tensor, SimpleImputerOptions> {
  /** @internal */
  declare state: (Inputs & Fills) | undefined;

  constructor(options?: SimpleImputerOptions) {
    super('SimpleImputer', () =>
      settle(options, {
        strategy: ['mean', among('mean', 'median', 'most_frequent', 'constant')],
        fillValue: [null, toCategory],
        missingValues: [null, toCategory],
        addIndicator: [false, flag],
        keepEmptyFeatures: [false, flag],
      }),
    );
  }

  /** What fills the gaps of each column, or NaN for a column that is left out. */
  get statistics(): readonly (number | string)[] {
    return this.learnt('statistics', () => this.fitted.fills.map((value) => value ?? Number.NaN));
  }

  /** Puts the gaps back, as NaN or `missingValues`. It needs `addIndicator`. */
  inverseTransform(x: Data): Tensor {
    return this.invert(x) as Tensor;
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    const { missingValues, addIndicator, keepEmptyFeatures } = this.options;
    const fills = (yield* this.fillsFor(frame)).map((value) =>
      value === null || Number.isNaN(value) ? (keepEmptyFeatures ? 0 : null) : value,
    );
    const places = addIndicator ? upTo(frame.width) : [];
    const hasGaps = yield places.map((place) => any(gapsOf(frame.column(place), missingValues)));
    return { state: { fills, indicated: places.filter((place) => hasGaps[place][0]) } };
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const { fills, indicated } = this.fitted;
    const marker = this.options.missingValues;
    const kept = this.kept();
    // Column by column, text and large whole numbers reach an encoder as they are.
    if (this.keepsValues() && (frame.isMixed || kept.some((place) => typeof fills[place] === 'string'))) {
      const columns = [
        ...kept.map(
          (place) => () => fillColumn(frame.column(place), marker, fills[place], labelOf(frame, place)),
        ),
        ...indicated.map((place) => () => gapsOf(frame.column(place), marker)),
      ];
      return columnsFrame(frame.rowCount, columns, frame.names && this.namesOut(frame.names));
    }
    const numbers = withNanGaps(frame, marker);
    const filled = withFills(
      pick(numbers, kept),
      kept.map((place) => fills[place] as number),
    );
    if (indicated.length === 0) return filled;
    return joinDense([filled, tensorFrame(isNan(pick(numbers, indicated).matrix()))], frame.rowCount);
  }

  /** @internal */
  override undo(frame: Frame): Frame {
    const { fills, indicated } = this.fitted;
    const { addIndicator, missingValues } = this.options;
    if (!addIndicator) throw invalid('a SimpleImputer has an inverse only with {addIndicator: true}.');
    const kept = this.kept();
    requireWidth(frame, kept.length + indicated.length);
    const gap = typeof missingValues === 'number' ? missingValues : Number.NaN;
    if (frame.width === 0) return tensorFrame(fill([frame.rowCount, fills.length], gap));
    /** For each original column its place in the frame, or -1. */
    const sources = (places: readonly number[], start: number): Int32Array => {
      const found = new Int32Array(fills.length).fill(-1);
      for (const [i, place] of places.entries()) found[place] = start + i;
      return found;
    };
    const taken = (places: Int32Array, otherwise: number): Tensor =>
      where(
        notEqual(places, -1),
        takeAt(frame.matrix(), tensor(places.map((place) => Math.max(place, 0))), 1),
        otherwise,
      );
    return tensorFrame(
      where(notEqual(taken(sources(indicated, kept.length), 0), 0), gap, taken(sources(kept, 0), gap)),
    );
  }

  /** @internal */
  override namesOut(names: readonly string[]): string[] {
    return [
      ...this.kept().map((place) => names[place]),
      ...this.fitted.indicated.map((place) => `missingindicator_${names[place]}`),
    ];
  }

  /** @internal */
  restore(field: Field, width: number): Fills {
    const fills = field('fills', listOf(toCategory, width));
    const word = fills.find((value) => typeof value === 'string');
    if (word !== undefined && !this.keepsValues())
      throw wrongType(`fitted.fills must be numbers for a ${this.options.strategy}, got ${show(word)}.`);
    const count = this.options.addIndicator ? undefined : 0;
    return { fills, indicated: field('indicated', distinct(listOf(wholeNumber(0, width - 1), count))) };
  }

  private keepsValues(): boolean {
    return this.options.strategy === 'most_frequent' || this.options.strategy === 'constant';
  }

  private kept(): number[] {
    const { fills } = this.fitted;
    return upTo(fills.length).filter((place) => fills[place] !== null);
  }

  private *fillsFor(frame: Frame): Stages<readonly Category[]> {
    const { strategy, fillValue, missingValues } = this.options;
    if (strategy === 'mean') return (yield* momentsOf(withNanGaps(frame, missingValues))).mean;
    if (strategy === 'median') {
      const numbers = withNanGaps(frame, missingValues);
      const { count } = yield* rangesOf(numbers);
      const percents = count.map(() => [50]);
      return (yield* percentilesOf(numbers, count, percents)).flat();
    }
    const fills: Category[] = [];
    for (const place of upTo(frame.width)) {
      const [column, label] = [frame.column(place), labelOf(frame, place)];
      if (strategy === 'most_frequent') fills.push(yield* modeOf(column, missingValues, label));
      else fills.push(fillValue ?? (holdsText(column, missingValues) ? MISSING_TEXT : 0));
    }
    return fills;
  }
}
