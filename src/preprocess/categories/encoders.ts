/** The encoders, which turn categories into numbers. */
import { flag } from '../../engine/basics/arguments.js';
import { invalid, show } from '../../engine/basics/errors.js';
import type { Stages } from '../../engine/tensor/op.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { cast } from '../../ops/creation/creation.js';
import { ensure } from '../../ops/indexing/ensure.js';
import { add, sub } from '../../ops/math/arithmetic.js';
import { equal, isNaN as isNan, less, logicalOr, where } from '../../ops/math/logic.js';
import { sum } from '../../ops/math/reduction.js';
import {
  among,
  type Check,
  distinct,
  listOf,
  numberThat,
  orNull,
  requireOnePerColumn,
  settle,
} from '../checks.js';
import { type Frame, tensorFrame } from '../data/frame.js';
import type { Cell, Data } from '../data/input.js';
import { type Coded, type FitResult, type Inputs, Preprocessor } from '../preprocessor.js';
import type { Field } from '../saving/format.js';
import { type Category, categoriesOf, spell, toCategory } from './category.js';
import { fromOneHot, fromOrdinal, toOneHot } from './codes.js';
import { decodeColumns, encodeColumns } from './lookup.js';

/** The options that both encoders have. */
export interface EncoderOptions {
  /** The categories of each column, in their order. By default they are found and sorted, with the missing one last. */
  categories?: 'auto' | readonly (readonly Cell[])[];
}

type Lists = readonly (readonly Category[])[];

const categoryList: Check<Category[]> = (name, value) => {
  const list = distinct(listOf(toCategory))(name, value);
  if (list.length) return list;
  throw invalid(`${name} must have at least one category.`);
};

const categoriesOption: Check<'auto' | Lists> = (name, value) =>
  typeof value === 'string' ? among('auto')(name, value) : listOf(categoryList)(name, value);

/** What the encoders share. */
export abstract class Encoder<
  Output extends Tensor | SparseTensor,
  Options extends EncoderOptions & { handleUnknown?: string },
> extends Preprocessor<Output, Options> {
  /** @internal */
  declare state: (Inputs & { readonly categories: Lists }) | undefined;
  /** @internal What to tell a user who meets an unknown category. */
  abstract readonly remedy: string;

  /** The categories of each column, in the order of their codes. Null is the missing one. */
  get categories(): readonly (readonly Category[])[] {
    return this.learnt('categories', () => this.fitted.categories);
  }

  /**
   * The categories again, with NaN or null for an unknown one: a tensor if float32 can stand for them all, and else,
   * as for text and large ids, a promise of rows.
   */
  inverseTransform(x: Data): Tensor | Promise<Category[][]> {
    return this.invert(x) as Tensor | Promise<Category[][]>;
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    const given = this.options.categories as 'auto' | Lists;
    if (given !== 'auto') requireOnePerColumn('categories', given, frame.width);
    const categories = given === 'auto' ? yield* categoriesOf(frame) : given;
    // The read brings out a value on the device that the given lists lack.
    if (given !== 'auto') yield [sum(this.encode(frame, categories))];
    this.checkCategories(categories);
    return { state: { categories } };
  }

  /** @internal */
  checkCategories(_lists: Lists): void {}

  /** @internal */
  encode(frame: Frame, lists: Lists): Tensor {
    return encodeColumns(frame, lists, this.options.handleUnknown === 'error' ? this.remedy : undefined);
  }

  /** @internal */
  restore(field: Field, width: number): object {
    const categories = field('categories', listOf(categoryList, width));
    this.checkCategories(categories);
    return { categories };
  }
}

/** The options of `OrdinalEncoder`. */
export interface OrdinalEncoderOptions extends EncoderOptions {
  /** Whether a category that the fit did not see is an error (the default), or becomes `unknownValue`. */
  handleUnknown?: 'error' | 'use_encoded_value';
  /** The code of an unknown category, such as -1 or NaN. `'use_encoded_value'` needs it. */
  unknownValue?: number | null;
  /** The code of a missing value. The default is NaN. */
  encodedMissingValue?: number;
}

const spareCode = numberThat(
  'NaN or a whole number that float32 holds',
  (value) => Number.isNaN(value) || (Number.isInteger(value) && Math.fround(value) === value),
);

const matches = (x: Tensor, value: number): Tensor => (Number.isNaN(value) ? isNan(x) : equal(x, value));

/** Turns each category into its position among those of its column. */
export class OrdinalEncoder extends Encoder<Tensor, OrdinalEncoderOptions> {
  /** @internal */
  readonly remedy = "To allow it, pass {handleUnknown: 'use_encoded_value', unknownValue: -1}.";

  constructor(options?: OrdinalEncoderOptions) {
    super('OrdinalEncoder', () => {
      const settled = settle(options, {
        categories: ['auto', categoriesOption],
        handleUnknown: ['error', among('error', 'use_encoded_value')],
        unknownValue: [null, orNull(spareCode)],
        encodedMissingValue: [Number.NaN, spareCode],
      });
      const { handleUnknown, unknownValue } = settled;
      if ((handleUnknown === 'error') === (unknownValue === null)) return settled;
      throw invalid(
        `unknownValue and handleUnknown: 'use_encoded_value' go together, got ${unknownValue} and ${show(handleUnknown)}.`,
      );
    });
  }

  /** @internal */
  override checkCategories(lists: Lists): void {
    for (const [place, list] of lists.entries()) {
      for (const name of ['unknownValue', 'encodedMissingValue'] as const) {
        const code = this.options[name] ?? -1;
        const clashes =
          name === 'unknownValue' ? list[code] !== undefined : list[code] != null && list.includes(null);
        if (clashes)
          throw invalid(`${name} is ${code}, which is the code of ${show(list[code])} in column ${place}.`);
      }
    }
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const { categories } = this.fitted;
    const { unknownValue, encodedMissingValue } = this.options;
    const codes = this.encode(frame, categories);
    const missingCodes = categories.map((list) => list.indexOf(null));
    const known = where(equal(codes, missingCodes), encodedMissingValue, cast(codes, 'float32'));
    return tensorFrame(where(less(codes, 0), unknownValue ?? Number.NaN, known));
  }

  /** @internal */
  override undo(frame: Frame): Frame | Coded<unknown> {
    const { categories } = this.fitted;
    const { unknownValue, encodedMissingValue } = this.options;
    const values = this.align(frame).matrix();
    const hasMissing = categories.map((list) => list.includes(null));
    const isMissing = where(hasMissing, matches(values, encodedMissingValue), false);
    const isAbsent = unknownValue === null ? isMissing : logicalOr(isMissing, matches(values, unknownValue));
    const sizes = categories.map(({ length }) => length);
    return decodeColumns(fromOrdinal(values, sizes, isAbsent), categories);
  }
}

/** The options of `OneHotEncoder`. */
export interface OneHotEncoderOptions<Sparse extends boolean = boolean> extends EncoderOptions {
  /** Whether a category that the fit did not see is an error (the default), or sets no column. */
  handleUnknown?: 'error' | 'ignore';
  /** Leaves out the first category of every column, or of those that have two. The default is null. */
  drop?: 'first' | 'if_binary' | null;
  /** Whether the result is a sparse tensor. The default is true. */
  sparseOutput?: Sparse;
}

/** Gives each category a column, which is 1 in the rows that have it. */
export class OneHotEncoder<Sparse extends boolean = true> extends Encoder<
  Sparse extends true ? SparseTensor : Tensor,
  OneHotEncoderOptions
> {
  /** @internal */
  readonly remedy = "To allow it, pass {handleUnknown: 'ignore'}.";

  constructor(options?: OneHotEncoderOptions<Sparse>) {
    super('OneHotEncoder', () =>
      settle<OneHotEncoderOptions>(options, {
        categories: ['auto', categoriesOption],
        handleUnknown: ['error', among('error', 'ignore')],
        drop: [null, among('first', 'if_binary', null)],
        sparseOutput: [true, flag],
      }),
    );
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const { dropped, sizes } = this.blocks();
    const codes = this.encode(frame, this.fitted.categories);
    return toOneHot(this.options.drop ? sub(codes, dropped) : codes, sizes, this.options.sparseOutput);
  }

  /** @internal */
  override undo(frame: Frame): Frame | Coded<unknown> {
    const { dropped, sizes } = this.blocks();
    const codes = add(fromOneHot(frame, sizes), dropped);
    const explain = (position: number): string =>
      `row ${Math.floor(position / sizes.length)} sets no category of column ${position % sizes.length}. ${this.remedy}`;
    const checked =
      this.options.handleUnknown === 'error' ? ensure(codes, less(codes, 0), [], explain) : codes;
    return decodeColumns(checked, this.fitted.categories);
  }

  /** @internal */
  override namesOut(names: readonly string[]): string[] {
    const { dropped } = this.blocks();
    return this.fitted.categories.flatMap((list, place) =>
      spell(list)
        .slice(dropped[place])
        .map((word) => `${names[place]}_${word}`),
    );
  }

  /** For each column, how many categories are left out, and how many are not. */
  private blocks(): { dropped: number[]; sizes: number[] } {
    const { drop } = this.options;
    const counts = this.fitted.categories.map(({ length }) => length);
    const dropped = counts.map((count) => Number(drop === 'first' || (drop === 'if_binary' && count === 2)));
    return { dropped, sizes: counts.map((count, place) => count - dropped[place]) };
  }
}
