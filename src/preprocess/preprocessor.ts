/**
 * What all preprocessors share. What they learn is a few plain numbers on the host, in float64, so they need no
 * disposing, outlive a lost device, and can be saved without waiting.
 */
import { attribute, invalid, outOfRange, show } from '../engine/basics/errors.js';
import { upTo } from '../engine/basics/shape.js';
import { MAX_SIZE } from '../engine/graph/node.js';
import { asyncOp, op, type Stages } from '../engine/tensor/op.js';
import type { Tensor } from '../engine/tensor/tensor.js';
import type { SparseTensor } from '../kinds/sparse/sparse-tensor.js';
import { distinct, listOf, orNull, text, wholeNumber } from './checks.js';
import { type Frame, pick, placesOf, requireWidth } from './data/frame.js';
import { type Data, toFrame } from './data/input.js';
import { encode, type Field, FORMAT, type SavedPreprocessor, VERSION } from './saving/format.js';

/** What `transform` may give. */
export type Transformed = Tensor | SparseTensor | Promise<SparseTensor>;

/** @internal The columns that a preprocessor was fitted on. Every state has them. */
export interface Inputs {
  readonly columnCount: number;
  readonly columnNames: readonly string[] | null;
}

/** @internal What a fit gives. A composite has made its output on the way, and hands it on. */
export interface FitResult {
  readonly state: object;
  readonly output?: () => Frame;
}

/** An inverse that has text in it: numbers to read back, and how they become rows. */
export interface Coded<Rows> {
  readonly codes: Tensor;
  decode(codes: ArrayLike<number>): Rows;
}

/** A sparse matrix, or a saved file, may claim more columns than a list of names could hold. */
const MAX_NAMES = 2 ** 22;

let isOpening = false;

/** @internal Runs constructors for `fromJSON`, whose name their errors then take in the place of the class's. */
export function construction<T>(make: () => T): T {
  isOpening = true;
  try {
    return make();
  } finally {
    isOpening = false;
  }
}

/** @internal Runs the checks of the constructor of `type`. */
export function checkedFor<T>(type: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw isOpening ? error : attribute(type, error);
  }
}

/** Users get the state's own lists, so these must not change. */
function frozen<T>(value: T): T {
  if (typeof value !== 'object' || value === null || value instanceof Preprocessor) return value;
  for (const member of Object.values(value)) frozen(member);
  return Object.freeze(value);
}

const resultOf = (frame: Frame): Tensor | SparseTensor => frame.sparse?.() ?? frame.matrix();

/** Something that learns from data with `fit`, and then turns such data into a float32 matrix with `transform`. */
export abstract class Preprocessor<
  Output extends Transformed = Transformed,
  Options extends object = object,
> {
  /** The name of the class, which a minifier leaves alone. */
  readonly type: string;
  /** Every option, defaults included. */
  readonly options: Readonly<Required<Options>>;
  /** @internal What was learnt. It is saved as it is, so its keys are part of the format. */
  state: Inputs | undefined;

  /** @internal */
  constructor(type: string, settle: () => Required<Options>) {
    this.type = type;
    this.options = frozen(checkedFor(type, settle));
  }

  /** Whether it has been fitted. */
  get isFitted(): boolean {
    return this.state !== undefined;
  }

  /** The number of columns that it was fitted on. */
  get nFeaturesIn(): number {
    return this.learnt('nFeaturesIn', () => this.inputs.columnCount);
  }

  /** The names of the columns that it was fitted on, or null if they had none. */
  get featureNamesIn(): readonly string[] | null {
    return this.learnt('featureNamesIn', () => this.inputs.columnNames);
  }

  /** Learns from `x`, and forgets what it learnt before. If it fails, nothing changes. */
  async fit(x: Data): Promise<this> {
    await this.refit('fit', x, () => undefined);
    return this;
  }

  /** `fit`, and then `transform` of the same data. */
  fitTransform(x: Data): Promise<Awaited<Output>> {
    return this.refit('fitTransform', x, (output) => resultOf(output())) as Promise<Awaited<Output>>;
  }

  /** Applies what was learnt. Like any op it returns at once, and the result stays on the device. */
  transform(x: Data): Output {
    return op(`${this.type}.transform`, (data: Data) => resultOf(this.run(toFrame(data))))(x) as Output;
  }

  /** A name for each column of the output. Columns that came with no name are `x0`, `x1` and so on. */
  getFeatureNamesOut(): string[] {
    return this.learnt('getFeatureNamesOut', () => {
      const { columnCount, columnNames } = this.inputs;
      if (!columnNames && columnCount > MAX_NAMES)
        throw outOfRange(`there are ${columnCount} columns, and at most ${MAX_NAMES} can be named.`);
      return this.outputNames(columnNames ?? upTo(columnCount).map((place) => `x${place}`));
    });
  }

  /** The options and what was learnt, for `JSON.stringify` and `fromJSON`. Every later release opens it. */
  toJSON(): SavedPreprocessor {
    const { type, options, state = null } = this;
    return encode({ format: FORMAT, version: VERSION, type, options, fitted: state }) as SavedPreprocessor;
  }

  /** @internal Works out the state, less the inputs. */
  abstract learn(frame: Frame): Stages<FitResult>;

  /** @internal Transforms a frame that has the fitted columns. */
  abstract apply(frame: Frame): Frame;

  /** @internal Reads the state, less the inputs, from a saved file. */
  abstract restore(field: Field, width: number): object;

  /** @internal The inverse of `apply`. */
  undo(_frame: Frame): Frame | Coded<unknown> {
    throw invalid(`a ${this.type} has no inverse here.`);
  }

  /** @internal The names of the output, for as many names as there are fitted columns. */
  namesOut(names: readonly string[]): string[] {
    return [...names];
  }

  /** @internal The preprocessors that it is made of. */
  get parts(): readonly Preprocessor[] {
    return [];
  }

  /** @internal One like it that has learnt nothing. */
  blank(): Preprocessor {
    return new (this.constructor as new (options: object) => Preprocessor)(this.options);
  }

  /** @internal */
  get fitted(): NonNullable<this['state']> {
    if (this.state) return this.state;
    throw invalid(`the ${this.type} is not fitted. Call await fit(x) first.`);
  }

  /** @internal */
  get inputs(): Inputs {
    return this.fitted;
  }

  /** @internal `namesOut`, checked, since a part may have been fitted on other data than its whole. */
  outputNames(names: readonly string[]): string[] {
    const { columnCount } = this.inputs;
    if (names.length === columnCount) return this.namesOut(names);
    throw invalid(`the ${this.type} was fitted on ${columnCount} columns, but gets ${names.length}.`);
  }

  /** @internal Reads something learnt, for the public member `name`. */
  learnt<T>(name: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw attribute(`${this.type}.${name}`, error);
    }
  }

  /** @internal The fitted columns of `frame`, in their order. */
  align(frame: Frame): Frame {
    const { columnCount, columnNames } = this.inputs;
    requireWidth(frame, columnCount);
    return columnNames && frame.names ? pick(frame, placesOf(frame, columnNames)) : frame;
  }

  /** @internal Checks and transforms a frame. */
  run(frame: Frame): Frame {
    return this.apply(this.align(frame));
  }

  /** @internal */
  remember({ width, names }: Pick<Frame, 'width' | 'names'>, state: object): void {
    this.state = frozen({ columnCount: width, columnNames: names ? [...names] : null, ...state });
  }

  /** @internal Fits in place, and returns a way to the output for the same frame. */
  *train(frame: Frame): Stages<() => Frame> {
    const shape = [frame.rowCount, frame.width];
    if (shape.includes(0)) throw invalid(`the data must have a row and a column, got shape ${show(shape)}.`);
    const { state, output } = yield* this.learn(frame);
    this.remember(frame, state);
    return output ?? (() => this.apply(frame));
  }

  /** @internal Takes its state from the fields of a saved file. */
  load(field: Field): void {
    const width = field('columnCount', wholeNumber(1, MAX_SIZE));
    const names = field('columnNames', orNull(distinct(listOf(text, width)))) ?? undefined;
    this.remember({ width, names }, this.restore(field, width));
  }

  /** @internal `inverseTransform`: a tensor, or a promise of rows if there is text in them. */
  invert(x: Data): unknown {
    const result = op(`${this.type}.inverseTransform`, (data: Data) => {
      const undone = this.undo(toFrame(data));
      return 'codes' in undone ? undone : undone.matrix();
    })(x);
    if (!('codes' in result)) return result;
    const rows = result.codes.data().then(result.decode);
    result.codes.dispose();
    return rows;
  }

  private adopt({ state, parts }: Preprocessor): void {
    this.state = state;
    for (const [i, part] of this.parts.entries()) part.adopt(parts[i]);
  }

  /** Fits a copy, so that nobody sees a pipeline that is half fitted. */
  private refit<T>(name: string, x: Data, finish: (output: () => Frame) => T): Promise<T> {
    const self = this;
    return asyncOp(`${this.type}.${name}`, function* (data: Data): Stages<T> {
      const draft = self.blank();
      const result = finish(yield* draft.train(toFrame(data)));
      self.adopt(draft);
      return result;
    })(x);
  }
}
