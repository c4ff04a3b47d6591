/** Documents as rows of weighted counts of their terms. Text lives on the host, so that is where it is counted. */
import { finite, flag } from '../../engine/basics/arguments.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { upTo } from '../../engine/basics/shape.js';
import { asyncOp, type Stages } from '../../engine/tensor/op.js';
import { Tensor } from '../../engine/tensor/tensor.js';
import { merged } from '../../kinds/sparse/order.js';
import { assemble, toSparse } from '../../kinds/sparse/pattern.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { tensor } from '../../ops/creation/creation.js';
import { compareText } from '../categories/category.js';
import { positionsIn } from '../categories/lookup.js';
import {
  among,
  distinct,
  listOf,
  numberThat,
  orNull,
  rangeOf,
  settle,
  text,
  wholeNumber,
} from '../checks.js';
import { type Frame, requireWidth } from '../data/frame.js';
import { type Data, toFrame } from '../data/input.js';
import { sparseFrame } from '../data/sparse-frame.js';
import { type FitResult, type Inputs, Preprocessor } from '../preprocessor.js';
import type { Field } from '../saving/format.js';

/** The options of `TfidfVectorizer`. */
export interface TfidfVectorizerOptions {
  /** Whether to make the text lower case first. The default is true. */
  lowercase?: boolean;
  /** Words to leave out. The default is none. */
  stopWords?: readonly string[];
  /** The fewest and the most words in a term. The default is `[1, 1]`. */
  ngramRange?: readonly [number, number];
  /** Leaves out terms in fewer documents: a count, or below 1 a share. The default is 1. */
  minDf?: number;
  /** Leaves out terms in more documents: a share, or above 1 a count. The default is 1, which is all. */
  maxDf?: number;
  /** Keeps only this many of the most frequent terms. The default is null, for all. */
  maxFeatures?: number | null;
  /** Whether a term counts once in a document, however often it is there. The default is false. */
  binary?: boolean;
  /** The norm that each row gets to be 1 in, or null. The default is `'l2'`. */
  norm?: 'l1' | 'l2' | null;
  /** Whether rare terms weigh more. The default is true. */
  useIdf?: boolean;
  /** Whether the weights assume one more document that has every term. The default is true. */
  smoothIdf?: boolean;
  /** Whether a count `n` becomes `1 + log(n)`. The default is false. */
  sublinearTf?: boolean;
}

interface Vocabulary {
  readonly terms: readonly string[];
  readonly idf: readonly number[];
}

/** Two or more of what Python's regular expressions take for word characters. */
const WORD = /[\p{L}\p{N}_]{2,}/gu;
const MAX_NGRAM = 32;

const frequency = numberThat(
  'a share from 0 to 1, or a whole number',
  (value) => value >= 0 && (value <= 1 || Number.isInteger(value)),
);

/** Turns one column of text into a sparse matrix with a column for each term. A missing document has no terms. */
export class TfidfVectorizer extends Preprocessor<Promise<SparseTensor>, TfidfVectorizerOptions> {
  /** @internal */
  declare state: (Inputs & Vocabulary) | undefined;

  constructor(options?: TfidfVectorizerOptions) {
    super('TfidfVectorizer', () =>
      settle(options, {
        lowercase: [true, flag],
        stopWords: [[], listOf(text)],
        ngramRange: [[1, 1], rangeOf(wholeNumber(1, MAX_NGRAM), true)],
        minDf: [1, frequency],
        maxDf: [1, frequency],
        maxFeatures: [null, orNull(wholeNumber(1))],
        binary: [false, flag],
        norm: ['l2', among('l1', 'l2', null)],
        useIdf: [true, flag],
        smoothIdf: [true, flag],
        sublinearTf: [false, flag],
      }),
    );
  }

  /** The term of each column, in alphabetical order. */
  get vocabulary(): readonly string[] {
    return this.learnt('vocabulary', () => this.fitted.terms);
  }

  /** The weight of each term. */
  get idf(): readonly number[] {
    return this.learnt('idf', () => this.fitted.idf);
  }

  /** The weights of the terms of each document. Terms that the fit did not keep are left out. */
  override async transform(x: Data): Promise<SparseTensor> {
    // A tidy around the call cannot see into the promise, and must be over before the result is made.
    const documents = Array.isArray(x) ? x.slice() : x;
    await undefined;
    return super.transform(documents);
  }

  /** The terms of each row of a result. */
  inverseTransform(x: SparseTensor): Promise<string[][]> {
    const self = this;
    return asyncOp('TfidfVectorizer.inverseTransform', function* (s: SparseTensor): Stages<string[][]> {
      const { terms } = self.fitted;
      const own = toSparse(s);
      requireWidth(toFrame(own), terms.length);
      const { indices, values, denseShape } = yield* merged(own);
      const [pairs, weights] = yield [indices, values];
      const rows = upTo(denseShape[0]).map((): string[] => []);
      for (const [i, weight] of weights.entries())
        if (weight !== 0) rows[pairs[2 * i]].push(terms[pairs[2 * i + 1]]);
      return rows;
    })(x);
  }

  /** @internal */
  *learn(frame: Frame): Stages<FitResult> {
    const { minDf, maxDf, maxFeatures, useIdf, smoothIdf } = this.options;
    const found = new Map<string, { term: string; documents: number; uses: number }>();
    for (const counts of this.countTerms(frame)) {
      for (const [term, count] of counts) {
        const entry = found.get(term) ?? { term, documents: 0, uses: 0 };
        if (entry.documents++ === 0) found.set(term, entry);
        entry.uses += count;
      }
    }
    if (found.size === 0)
      throw invalid(`the ${frame.rowCount} documents have no term. A word needs two letters or digits.`);
    const [least, most] = [
      minDf < 1 ? minDf * frame.rowCount : minDf,
      maxDf <= 1 ? maxDf * frame.rowCount : maxDf,
    ];
    const kept = [...found.values()]
      .filter(({ documents }) => documents >= least && documents <= most)
      .sort((a, b) => b.uses - a.uses || compareText(a.term, b.term))
      .slice(0, maxFeatures ?? Infinity)
      .sort((a, b) => compareText(a.term, b.term));
    if (kept.length === 0)
      throw invalid(
        `none of the ${found.size} terms is in ${least} to ${most} documents. Lower minDf or raise maxDf.`,
      );
    const extra = Number(smoothIdf);
    const idf = kept.map(({ documents }) =>
      useIdf ? Math.log((frame.rowCount + extra) / (documents + extra)) + 1 : 1,
    );
    yield [];
    return { state: { terms: kept.map(({ term }) => term), idf } };
  }

  /** @internal */
  apply(frame: Frame): Frame {
    const { terms, idf } = this.fitted;
    const { norm, sublinearTf } = this.options;
    const positions = positionsIn(terms);
    const [pairs, values]: number[][] = [[], []];
    let row = 0;
    for (const counts of this.countTerms(frame)) {
      const columns = [...counts.keys()].flatMap((term) => positions.get(term) ?? []).sort((a, b) => a - b);
      const weights = columns.map((column) => {
        const count = counts.get(terms[column]) as number;
        return (sublinearTf ? 1 + Math.log(count) : count) * idf[column];
      });
      const total = weights.reduce(
        (sum, weight) => sum + (norm === 'l2' ? weight ** 2 : Math.abs(weight)),
        0,
      );
      const length = (norm && (norm === 'l2' ? Math.sqrt(total) : total)) || 1;
      for (const [i, column] of columns.entries()) {
        pairs.push(row, column);
        values.push(weights[i] / length);
      }
      row++;
    }
    const indices = tensor(new Int32Array(pairs), [values.length, 2]);
    const facts = { sortedAxes: 2, unique: true };
    return sparseFrame(
      assemble(indices, tensor(new Float32Array(values)), [frame.rowCount, terms.length], facts),
    );
  }

  /** @internal */
  override namesOut(): string[] {
    return [...this.fitted.terms];
  }

  /** @internal */
  restore(field: Field, width: number): Vocabulary {
    if (width !== 1) throw invalid(`fitted.columnCount must be 1, got ${width}.`);
    const terms = field('terms', distinct(listOf(text)));
    return { terms, idf: field('idf', listOf(finite, terms.length)) };
  }

  /** For each document, how often it has each of its terms. */
  private *countTerms(frame: Frame): Generator<Map<string, number>> {
    const { lowercase, stopWords, ngramRange, binary } = this.options;
    const documents = frame.width === 1 ? frame.column(0) : undefined;
    if (!documents || documents instanceof Tensor) {
      const shape = show([frame.rowCount, frame.width]);
      throw wrongType(
        `the data must be one column of text, got ${documents ? 'numbers of ' : ''}shape ${shape}.`,
      );
    }
    const stops = new Set(stopWords);
    for (let row = 0; row < documents.length; row++) {
      const document = text(`document ${row}`, documents[row] ?? '');
      const words = ((lowercase ? document.toLowerCase() : document).match(WORD) ?? []).filter(
        (word) => !stops.has(word),
      );
      const counts = new Map<string, number>();
      for (let n = ngramRange[0]; n <= ngramRange[1]; n++) {
        for (let start = 0; start + n <= words.length; start++) {
          const term = n === 1 ? words[start] : words.slice(start, start + n).join(' ');
          counts.set(term, binary ? 1 : (counts.get(term) ?? 0) + 1);
        }
      }
      yield counts;
    }
  }
}
