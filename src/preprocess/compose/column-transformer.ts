import { flag } from '../../engine/basics/arguments.js';
import { invalid, outOfRange, show, wrongType } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { countNonzero } from '../../ops/math/reduction.js';
import { between, type Check, distinct, listOf, settle, text, wholeNumber, within } from '../checks.js';
import { type Frame, pick, placesOf, requireWidth } from '../data/frame.js';
import { joinDense, joinSparse } from '../data/sparse-frame.js';
import { checkedFor, type FitResult, type Inputs, Preprocessor } from '../preprocessor.js';
import { encode, type Field, type SavedPreprocessor } from '../saving/format.js';
import { checkParts, preprocessor, stepLabel, trainPart } from './parts.js';
import { passedThrough } from './passthrough.js';

/** What becomes of some columns: they are transformed, kept as they are, or left out. */
export type ColumnAction = Preprocessor | 'passthrough' | 'drop';

/** A name, what to do, and the columns to do it to: by name, or by position, negative from the end. */
export type ColumnStep = readonly [
  name: string,
  action: ColumnAction,
  columns: string | number | readonly (string | number)[],
];

/** The options of `ColumnTransformer`. */
export interface ColumnTransformerOptions {
  /** What becomes of the columns that no step names. The default is `'drop'`. */
  remainder?: ColumnAction;
  /** The result is sparse if a step's is, and less than this share of it was nonzero in the fit. The default is 0.3. */
  sparseThreshold?: number;
  /** Whether the names of the output start with their step's, as in `scale__age`. The default is true. */
  verboseFeatureNamesOut?: boolean;
}

type Step = readonly [name: string, action: ColumnAction, columns: readonly (string | number)[]];

interface Layout {
  /** The positions of the columns of each step, and last of the remainder. */
  readonly columns: readonly (readonly number[])[];
  readonly sparse: boolean;
}

/** A step that has columns and does not drop them. */
interface Job {
  readonly name: string;
  readonly action: Preprocessor | 'passthrough';
  readonly places: readonly number[];
}

const action: Check<ColumnAction> = (name, value) => {
  if (value === 'drop' || value === 'passthrough') return value;
  if (typeof value !== 'string') return preprocessor(name, value);
  throw invalid(`${name} must be a preprocessor, 'drop' or 'passthrough', got ${show(value)}.`);
};

const columnKey: Check<string | number> = (name, value) => {
  if (typeof value === 'string' || Number.isInteger(value)) return value as string | number;
  throw wrongType(`${name} must be the name or the position of a column, got ${show(value)}.`);
};

const givenStep: Check<Step> = (name, value) => {
  if (!Array.isArray(value) || value.length !== 3)
    throw wrongType(`${name} must be [name, preprocessor, columns], got ${show(value)}.`);
  const columns = listOf(columnKey)(`${name}[2]`, Array.isArray(value[2]) ? value[2] : [value[2]]);
  return Object.freeze([
    text(`${name}[0]`, value[0]),
    action(`${name}[1]`, value[1]),
    Object.freeze(columns),
  ]);
};

/** A table's column of lists is the columns `name[0]`, `name[1]` and so on of its frame. */
function withItems({ names = [] }: Frame, keys: readonly (string | number)[]): (string | number)[] {
  const known = new Set(names);
  return keys.flatMap((key) => {
    if (typeof key !== 'string' || known.has(key)) return key;
    const items: string[] = [];
    while (known.has(`${key}[${items.length}]`)) items.push(`${key}[${items.length}]`);
    return items.length ? items : key;
  });
}

function resolve(frame: Frame, given: readonly (string | number)[]): number[] {
  const keys = withItems(frame, given);
  const named = placesOf(
    frame,
    keys.filter((key) => typeof key === 'string'),
  ).reverse();
  const places = keys.map((key) => {
    if (typeof key === 'string') return named.pop() as number;
    if (key >= -frame.width && key < frame.width) return key < 0 ? key + frame.width : key;
    throw outOfRange(`there is no column ${key} among ${frame.width}.`);
  });
  return distinct(listOf(wholeNumber(0)))('the list of positions', places);
}

/** Gives each group of columns its own preprocessor, and puts the results side by side. */
export class ColumnTransformer extends Preprocessor<Tensor | SparseTensor, ColumnTransformerOptions> {
  /** The steps, each with its name and columns. */
  readonly transformers: readonly ColumnStep[];
  /** @internal */
  declare state: (Inputs & Layout) | undefined;

  constructor(transformers: readonly ColumnStep[], options?: ColumnTransformerOptions) {
    super('ColumnTransformer', () =>
      settle(options, {
        remainder: ['drop', action],
        sparseThreshold: [0.3, between(0, 1)],
        verboseFeatureNamesOut: [true, flag],
      }),
    );
    this.transformers = checkedFor(this.type, () =>
      Object.freeze(listOf(givenStep)('transformers', transformers)),
    );
    checkedFor(this.type, () => {
      checkParts(this.parts);
      distinct(listOf(text))(
        "the list of names, which ends in 'remainder',",
        Array.from(this.all(), ([name]) => name),
      );
    });
  }

  /** What each step does, by its name, and the remainder under `remainder`. */
  get namedTransformers(): Readonly<Record<string, ColumnAction>> {
    return Object.fromEntries(this.all().map(([name, use]) => [name, use]));
  }

  /** Whether the result is a sparse tensor. The fit settles it. */
  get sparseOutput(): boolean {
    return this.learnt('sparseOutput', () => this.fitted.sparse);
  }

  /** The steps and what they learnt, for `JSON.stringify` and `fromJSON`. Every later release opens it. */
  override toJSON(): SavedPreprocessor {
    const steps = this.transformers.map(([name, use, columns]) => encode({ name, use, columns }));
    return { ...super.toJSON(), steps };
  }

  /** @internal */
  override get parts(): readonly Preprocessor[] {
    return this.all().flatMap(([, use]) => (typeof use === 'string' ? [] : use));
  }

  /** @internal */
  override blank(): Preprocessor {
    const fresh = (use: ColumnAction): ColumnAction => (typeof use === 'string' ? use : use.blank());
    return new ColumnTransformer(
      this.transformers.map(([name, use, columns]) => [name, fresh(use), columns]),
      { ...this.options, remainder: fresh(this.options.remainder) },
    );
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    const columns = (this.transformers as Step[]).map(([name, , keys]) =>
      within(stepLabel(name), () => resolve(frame, keys)),
    );
    const named = new Set(columns.flat());
    columns.push(upTo(frame.width).filter((place) => !named.has(place)));
    const outputs: Frame[] = [];
    for (const { name, action: use, places } of this.jobs(columns)) {
      const part = pick(frame, places);
      if (use === 'passthrough') outputs.push(within(stepLabel(name), () => passedThrough(part)));
      else outputs.push((yield* trainPart(name, use, part))());
    }
    const sparse = yield* this.isSparseEnough(outputs);
    return {
      state: { columns, sparse },
      output: () => (sparse ? joinSparse(outputs) : joinDense(outputs, frame.rowCount)),
    };
  }

  /** @internal Data with names needs only the columns that are used, so `apply` finds them. */
  override align(frame: Frame): Frame {
    const { columnCount, columnNames } = this.fitted;
    if (!columnNames || !frame.names) requireWidth(frame, columnCount);
    return frame;
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const { columnNames, columns, sparse } = this.fitted;
    const outputs = this.jobs(columns).map(({ name, action: use, places }) =>
      within(stepLabel(name), () => {
        const wanted = frame.names && columnNames && places.map((place) => columnNames[place]);
        const part = pick(frame, wanted ? placesOf(frame, wanted) : places);
        return use === 'passthrough' ? passedThrough(part) : use.run(part);
      }),
    );
    return sparse && outputs.length ? joinSparse(outputs) : joinDense(outputs, frame.rowCount);
  }

  /** @internal */
  override namesOut(names: readonly string[]): string[] {
    return this.jobs(this.fitted.columns).flatMap(({ name, action: use, places }) => {
      const given = places.map((place) => names[place]);
      const made = use === 'passthrough' ? given : use.outputNames(given);
      return this.options.verboseFeatureNamesOut ? made.map((each) => `${name}__${each}`) : made;
    });
  }

  /** @internal */
  restore(field: Field, width: number): Layout {
    const places = distinct(listOf(wholeNumber(0, width - 1)));
    return {
      columns: field('columns', listOf(places, this.transformers.length + 1)),
      sparse: field('sparse', flag),
    };
  }

  private all(): ColumnStep[] {
    return [...this.transformers, ['remainder', this.options.remainder, []]];
  }

  private jobs(columns: Layout['columns']): Job[] {
    return this.all().flatMap(([name, use], i) =>
      use === 'drop' || columns[i].length === 0 ? [] : { name, action: use, places: columns[i] },
    );
  }

  /** As in scikit-learn, every value of a dense output counts as nonzero. */
  private *isSparseEnough(outputs: readonly Frame[]): Stages<boolean> {
    const { sparseThreshold } = this.options;
    if (sparseThreshold === 0 || !outputs.some(({ sparse }) => sparse)) return false;
    const counts = yield outputs.flatMap(({ slots, sparse }) =>
      sparse ? countNonzero((slots ?? sparse()).values) : [],
    );
    let [filled, size] = [counts.reduce((sum, [count]) => sum + count, 0), 0];
    for (const { rowCount, width, sparse } of outputs) {
      size += rowCount * width;
      if (!sparse) filled += rowCount * width;
    }
    return filled / size < sparseThreshold;
  }
}
