/** The Matrix Market text format: a banner, comments, the sizes, and then one entry on each line. */
import { options } from '../../engine/basics/arguments.js';
import { allocate, type DType, fits, isFloat, type TypedArray } from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { Budget, byteLimit, type ReadOptions } from '../bytes/budget.js';
import { wrongFormat } from '../bytes/signature.js';
import { readAll, type Source } from '../bytes/source.js';
import { textBlocks } from '../bytes/text.js';
import { runAs, within } from '../errors.js';
import { adopt, adoptSparse } from './host-array.js';

interface Banner {
  readonly isSparse: boolean;
  readonly isPattern: boolean;
  readonly dtype: DType;
  /** The factor from an entry to its mirror image, or 0 if the file lists both. */
  readonly mirror: number;
}

const NAME = 'readMatrixMarket';
const layouts = { coordinate: true, array: false };
const fields: Readonly<Record<string, DType>> = {
  real: 'float32',
  double: 'float32',
  pattern: 'float32',
  integer: 'int32',
  'unsigned-integer': 'int32',
};
const mirrors = { general: 0, symmetric: 1, hermitian: 1, 'skew-symmetric': -1 };

function lookUp<T>(what: string, word: string | undefined, choices: Readonly<Record<string, T>>): T {
  if (word !== undefined && Object.hasOwn(choices, word)) return choices[word];
  throw invalid(`the ${what} must be one of ${show(Object.keys(choices))}, got ${show(word)}.`);
}

function parseBanner(words: readonly string[]): Banner {
  const [, object, layout, field, symmetry] = words.map((word) => word.toLowerCase());
  lookUp('object', object, { matrix: true });
  const isSparse = lookUp('format', layout, layouts);
  if (field === 'pattern' && !isSparse)
    throw invalid("the field 'pattern' needs the format 'coordinate', got 'array'.");
  return {
    isSparse,
    isPattern: field === 'pattern',
    dtype: lookUp('field', field, fields),
    mirror: lookUp('symmetry', symmetry, mirrors),
  };
}

function parseValue(word: string, dtype: DType): number {
  // Fortran writes the exponent of a double with a D.
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word)) return Number(word.replace(/d/i, 'e'));
  if (isFloat(dtype) && /^[+-]?nan$/i.test(word)) return Number.NaN;
  if (isFloat(dtype) && /^[+-]?inf(inity)?$/i.test(word)) return word[0] === '-' ? -Infinity : Infinity;
  throw invalid(`expected a number, got ${show(word)}.`);
}

function parseCount(what: string, word: string, least: number, most: number): number {
  const value = /^\+?\d+$/.test(word) ? Number(word) : Number.NaN;
  if (value >= least && value <= most) return value;
  throw outOfRange(`${what} must be a whole number from ${least} to ${most}, got ${show(word)}.`);
}

function expectWords(words: readonly string[], count: number): void {
  if (words.length !== count) throw invalid(`expected ${count} numbers, got ${show(words.join(' '))}.`);
}

/** Collects the entries that follow a line of sizes. */
class Matrix {
  private readonly shape: readonly [number, number];
  private readonly expected: number;
  private readonly values: TypedArray;
  private readonly coordinates: Int32Array;
  private seen = 0;
  private stored = 0;
  /** Where the next entry of a dense matrix goes. They come column by column, from the diagonal down if mirrored. */
  private row: number;
  private column = 0;

  constructor(
    private readonly banner: Banner,
    sizes: readonly string[],
    fileBytes: number,
    budget: Budget,
  ) {
    const { isSparse, mirror, dtype } = banner;
    expectWords(sizes, isSparse ? 3 : 2);
    const [rows, columns, count] = sizes.map((word) => parseCount('a size', word, 0, MAX_SIZE));
    if (mirror && rows !== columns)
      throw invalid(`a symmetric matrix must be square, got ${rows} by ${columns}.`);
    const dense = mirror ? (rows * (rows + mirror)) / 2 : rows * columns;
    this.shape = [rows, columns];
    this.expected = isSparse ? count : dense;
    const room = isSparse ? count * (mirror ? 2 : 1) : rows * columns;
    budget.spend(room * (isSparse ? 12 : 4), `${this.expected} entries`);
    if (2 * this.expected > fileBytes) {
      throw invalid(
        `${this.expected} entries are promised, which ${fileBytes} bytes cannot hold: the file is truncated.`,
      );
    }
    this.values = allocate(dtype, room);
    this.coordinates = new Int32Array(isSparse ? 2 * room : 0);
    this.row = mirror < 0 ? 1 : 0;
  }

  add(words: readonly string[]): void {
    const { isSparse, isPattern, mirror, dtype } = this.banner;
    if (++this.seen > this.expected)
      throw invalid(`there are more entries than the ${this.expected} promised.`);
    expectWords(words, (isSparse ? 2 : 0) + (isPattern ? 0 : 1));
    const word = words[words.length - 1];
    const value = isPattern ? 1 : parseValue(word, dtype);
    if (!fits(value, dtype) || !fits(value * mirror, dtype)) {
      throw outOfRange(
        `integers load as int32, but ${show(word)} does not fit it. Change the banner's field to 'real' to round it.`,
      );
    }
    const row = isSparse ? parseCount('the row', words[0], 1, this.shape[0]) - 1 : this.row;
    const column = isSparse ? parseCount('the column', words[1], 1, this.shape[1]) - 1 : this.column;
    this.store(row, column, value);
    if (mirror && row !== column) this.store(column, row, mirror * value);
    if (!isSparse && ++this.row === this.shape[0]) {
      this.column++;
      this.row = mirror ? this.column + (mirror < 0 ? 1 : 0) : 0;
    }
  }

  finish(): Tensor | SparseTensor {
    const { banner, shape, values, stored } = this;
    if (this.seen < this.expected)
      throw invalid(`the file is truncated: it has ${this.seen} of its ${this.expected} entries.`);
    if (!banner.isSparse) return adopt(NAME, [{ dtype: banner.dtype, shape, values }])[0];
    const kept = { dtype: banner.dtype, shape: [stored], values: values.slice(0, stored) };
    return adoptSparse(NAME, this.coordinates.slice(0, 2 * stored), kept, shape);
  }

  private store(row: number, column: number, value: number): void {
    if (this.banner.isSparse) {
      this.coordinates[2 * this.stored] = row;
      this.coordinates[2 * this.stored + 1] = column;
      this.values[this.stored++] = value;
    } else {
      this.values[row * this.shape[1] + column] = value;
    }
  }
}

/**
 * Reads a Matrix Market file: a sparse tensor from the coordinate format, and a dense one from the array format. A
 * symmetric matrix gets both its halves, and a pattern has the value 1.
 */
export function readMatrixMarket(source: Source, settings?: ReadOptions): Promise<SparseTensor | Tensor> {
  return runAs(NAME, async () => {
    const limit = byteLimit(options(settings, ['maxBytes']).maxBytes);
    const bytes = await readAll(source, limit);
    let banner: Banner | undefined;
    let matrix: Matrix | undefined;
    for await (const { text, line } of textBlocks([bytes], { encoding: 'utf-8' })) {
      text.split('\n').forEach((raw, i) => {
        const content = raw.trim();
        if (!content || (banner && content[0] === '%')) return;
        if (!banner && !/^%%?MatrixMarket\s/i.test(content)) throw wrongFormat('a Matrix Market file', bytes);
        const words = content.split(/\s+/);
        within(`line ${line + i}`, () => {
          if (matrix) matrix.add(words);
          else if (banner) matrix = new Matrix(banner, words, bytes.length, new Budget(limit));
          else banner = parseBanner(words);
        });
      });
    }
    if (!banner) throw wrongFormat('a Matrix Market file', bytes);
    if (!matrix) throw invalid('the file is truncated: it ends before the line with its sizes.');
    return matrix.finish();
  });
}
