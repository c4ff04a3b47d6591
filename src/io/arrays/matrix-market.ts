/** The Matrix Market text format: a banner, comments, the sizes, and then one entry on each line. */

import { options } from '../../engine/basics/arguments.js';
import {
  allocate,
  bytesOf,
  type DType,
  fits,
  isComplex,
  isInexact,
  type TypedArray,
} from '../../engine/basics/dtype.js';
import { invalid, outOfRange, show } from '../../engine/basics/errors.js';
import { bitsOfHalf, decode } from '../../engine/basics/words.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import type { Tensor } from '../../engine/tensor/tensor.js';
import type { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { wholeOfText } from '../bytes/digits.js';
import { wrongFormat } from '../bytes/signature.js';
import { readAll, type Source } from '../bytes/source.js';
import { textBlocks } from '../bytes/text.js';
import { runAs, within } from '../errors.js';
import type { Element, LoadAs, ReadArrayOptions } from './elements.js';
import { checkLoadAs, elements, loadedDType } from './elements.js';
import { adopt, adoptSparse, firstElements } from './host-array.js';

interface Banner {
  readonly isSparse: boolean;
  /** The numbers that give one value: none in a pattern, and two if it is complex. */
  readonly parts: number;
  readonly dtype: DType;
  /** The factor from an entry to its mirror image, or 0 if the file lists both. */
  readonly mirror: number;
  readonly isHermitian: boolean;
}

const NAME = 'readMatrixMarket';
const layouts = { coordinate: true, array: false };
/** The type that each field's numbers have in SciPy, by its npy code. */
const fields = {
  real: 'f8',
  double: 'f8',
  pattern: 'f8',
  complex: 'c16',
  integer: 'i8',
  'unsigned-integer': 'u8',
};
const mirrors = { general: 0, symmetric: 1, hermitian: 1, 'skew-symmetric': -1 };

function lookUp<T>(what: string, word: string | undefined, choices: Readonly<Record<string, T>>): T {
  if (word !== undefined && Object.hasOwn(choices, word)) return choices[word];
  throw invalid(`the ${what} must be one of ${show(Object.keys(choices))}, got ${show(word)}.`);
}

function parseBanner(words: readonly string[], asked: LoadAs | undefined): Banner {
  const [, object, layout, field, symmetry] = words.map((word) => word.toLowerCase());
  lookUp('object', object, { matrix: true });
  const isSparse = lookUp('format', layout, layouts);
  if (field === 'pattern' && !isSparse)
    throw invalid("the field 'pattern' needs the format 'coordinate', got 'array'.");
  const code = lookUp('field', field, fields);
  return {
    isSparse,
    parts: { pattern: 0, complex: 2 }[field] ?? 1,
    dtype: loadedDType(elements.find(({ npy }) => npy === code) as Element, asked),
    isHermitian: symmetry === 'hermitian',
    mirror: lookUp('symmetry', symmetry, mirrors),
  };
}

function parseValue(word: string, dtype: DType): number {
  // Fortran writes the exponent of a double with a D.
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word)) return Number(word.replace(/d/i, 'e'));
  if (isInexact(dtype) && /^[+-]?nan$/i.test(word)) return Number.NaN;
  if (isInexact(dtype) && /^[+-]?inf(inity)?$/i.test(word)) return word[0] === '-' ? -Infinity : Infinity;
  throw invalid(`expected a number, got ${show(word)}.`);
}

/** A value of `dtype`, which is a bigint for int64, or nothing if it does not fit. */
function fitted(value: number, word: string, sign: number, dtype: DType): number | bigint | undefined {
  if (dtype !== 'int64') return fits(sign * value, dtype) ? sign * value : undefined;
  const whole = wholeOfText(word, value);
  const signed = whole === undefined ? whole : BigInt(sign) * whole;
  return signed !== undefined && signed === BigInt.asIntN(64, signed) ? signed : undefined;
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
  private readonly words: TypedArray;
  /** The same memory, as what can be assigned to. */
  private readonly values: { [place: number]: number | bigint };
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
    budget.spend(room * (Math.max(bytesOf(dtype), 4) + (isSparse ? 8 : 0)), `${this.expected} entries`);
    if (2 * this.expected > fileBytes) {
      throw invalid(
        `${this.expected} entries are promised, which ${fileBytes} bytes cannot hold: the file is truncated.`,
      );
    }
    this.words = allocate(dtype, room);
    this.values = dtype === 'float16' ? this.words : decode(this.words, dtype);
    this.coordinates = new Int32Array(isSparse ? 2 * room : 0);
    this.row = mirror < 0 ? 1 : 0;
  }

  add(words: readonly string[]): void {
    const { isSparse, parts, mirror } = this.banner;
    if (++this.seen > this.expected)
      throw invalid(`there are more entries than the ${this.expected} promised.`);
    expectWords(words, (isSparse ? 2 : 0) + parts);
    const [real = '1', imaginary = '0'] = words.slice(words.length - parts);
    const row = isSparse ? parseCount('the row', words[0], 1, this.shape[0]) - 1 : this.row;
    const column = isSparse ? parseCount('the column', words[1], 1, this.shape[1]) - 1 : this.column;
    this.store(row, column, real, imaginary, false);
    if (mirror && row !== column) this.store(column, row, real, imaginary, true);
    if (!isSparse && ++this.row === this.shape[0]) {
      this.column++;
      this.row = mirror ? this.column + (mirror < 0 ? 1 : 0) : 0;
    }
  }

  finish(): Tensor | SparseTensor {
    const { banner, shape, words, stored } = this;
    if (this.seen < this.expected)
      throw invalid(`the file is truncated: it has ${this.seen} of its ${this.expected} entries.`);
    const array = { dtype: banner.dtype, shape, values: words };
    if (!banner.isSparse) return adopt(NAME, [array])[0];
    return adoptSparse(NAME, this.coordinates.slice(0, 2 * stored), firstElements(array, stored), shape);
  }

  private store(row: number, column: number, real: string, imaginary: string, isImage: boolean): void {
    const { isSparse, dtype, mirror, isHermitian } = this.banner;
    const sign = isImage ? mirror : 1;
    const value = fitted(parseValue(real, dtype), real, sign, dtype);
    if (value === undefined) {
      const remedy = /[.ed]/i.test(real)
        ? "'float32'"
        : "'int64' to keep a large one, or 'float32' to round it";
      throw outOfRange(
        `integers load as ${dtype}, but ${show(real)} does not fit it. Pass dtype: ${remedy}.`,
      );
    }
    const place = isSparse ? this.stored++ : row * this.shape[1] + column;
    if (isSparse) {
      this.coordinates[2 * place] = row;
      this.coordinates[2 * place + 1] = column;
    }
    if (isComplex(dtype)) {
      this.values[2 * place] = value;
      this.values[2 * place + 1] = (isImage && isHermitian ? -1 : sign) * parseValue(imaginary, dtype);
    } else this.values[place] = dtype === 'float16' ? bitsOfHalf(value as number) : value;
  }
}

/**
 * Reads a Matrix Market file: a sparse tensor from the coordinate format, and a dense one from the array format. A
 * symmetric matrix gets both its halves, and a pattern has the value 1.
 */
export function readMatrixMarket(
  source: Source,
  settings?: ReadArrayOptions,
): Promise<SparseTensor | Tensor> {
  return runAs(NAME, async () => {
    const { maxBytes, dtype } = options(settings, ['maxBytes', 'dtype']);
    const [limit, asked] = [byteLimit(maxBytes), checkLoadAs(dtype)];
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
          else banner = parseBanner(words, asked);
        });
      });
    }
    if (!banner) throw wrongFormat('a Matrix Market file', bytes);
    if (!matrix) throw invalid('the file is truncated: it ends before the line with its sizes.');
    return matrix.finish();
  });
}
