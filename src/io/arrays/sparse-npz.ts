/** SciPy's file for a sparse array: an npz with the arrays of its layout, its shape and the layout's name. */

import { flag, oneOf, options } from '../../engine/basics/arguments.js';
import { isInteger, type TypedArray } from '../../engine/basics/dtype.js';
import { invalid, show, wrongType } from '../../engine/basics/errors.js';
import { MAX_RANK, type Shape } from '../../engine/basics/shape.js';
import { MAX_SIZE } from '../../engine/graph/node.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { joinBytes } from '../bytes/binary.js';
import { Budget, byteLimit } from '../bytes/budget.js';
import { readAll, type Source } from '../bytes/source.js';
import { checkClaims, unpack, writeZip } from '../bytes/zip.js';
import { damaged, runAs, within } from '../errors.js';
import { compressAxis, expandPointers } from './compressed-axis.js';
import type { LoadAs, ReadArrayOptions } from './elements.js';
import { checkLoadAs } from './elements.js';
import { adoptSparse, countOf, download, firstElements, type HostArray } from './host-array.js';
import { decodeNpy, encodeNpy } from './npy.js';
import { formatNpyHeader, parseNpyHeader } from './npy-header.js';
import { listNpz } from './npz.js';
import { type Entries, fromBlocks, fromDiagonals } from './sparse-layouts.js';

/** Options of `writeSparseNpz`. */
export interface WriteSparseNpzOptions {
  /** SciPy's layout. The default is `'csr'` for a matrix and `'coo'`, which takes any rank, otherwise. */
  format?: 'csr' | 'csc' | 'coo';
  /** Whether to deflate. The default is true, as in SciPy. */
  compress?: boolean;
}

const WRITTEN_FORMATS = ['csr', 'csc', 'coo'] as const;
const FORMATS: readonly string[] = [...WRITTEN_FORMATS, 'dia', 'bsr'];
/** `indptr` takes four bytes for each row, empty or not. Past this many, the default limit would refuse the file. */
const MAX_COMPRESSED_LENGTH = 2 ** 27;

/** The arrays of one file, each decoded when it is asked for. */
class Parts {
  constructor(
    private readonly files: ReadonlyMap<string, Uint8Array>,
    readonly budget: Budget,
  ) {}

  has(name: string): boolean {
    return this.files.has(name);
  }

  /** Bytes or UTF-32, by the version of SciPy that wrote it. */
  text(name: string): string {
    return new TextDecoder()
      .decode(parseNpyHeader(this.file(name)).data.subarray(0, 64))
      .replaceAll('\0', '');
  }

  array(name: string, rank: number, asked?: LoadAs): HostArray {
    const file = this.file(name);
    const array = within(`the array ${show(name)}`, () => decodeNpy(file, this.budget, asked));
    if (array.shape.length !== rank)
      throw damaged(`${name} must have rank ${rank}, but has shape ${show(array.shape)}`);
    return array;
  }

  integers(name: string, rank = 1): TypedArray {
    const { dtype, values } = this.array(name, rank);
    if (!isInteger(dtype)) throw damaged(`${name} must hold integers, but holds ${dtype}`);
    return values;
  }

  private file(name: string): Uint8Array {
    const file = this.files.get(name);
    if (file) return file;
    throw invalid(
      `a file from scipy.sparse.save_npz has an array ${show(name)}, but this one has ${show([...this.files.keys()])}. ` +
        'For dense arrays, use readNpz.',
    );
  }
}

/** The coordinates of the entries, as one list for each axis. */
function readAxes(parts: Parts, format: string, shape: Shape, count: number): TypedArray[] {
  if (format === 'coo') {
    if (!parts.has('coords')) return [parts.integers('row'), parts.integers('col')];
    const all = parts.integers('coords', 2);
    const length = all.length / shape.length;
    return shape.map((_, axis) => all.subarray(axis * length, (axis + 1) * length));
  }
  const indices = parts.integers('indices');
  if (indices.length !== count) throw damaged(`there are ${count} values but ${indices.length} indices`);
  // A CSR vector is stored as one row.
  const length = shape.length === 1 ? 1 : shape[format === 'csr' ? 0 : 1];
  const major = expandPointers(parts.integers('indptr'), length, count);
  const minor = indices.subarray(0, major.length);
  if (shape.length === 1) return [minor];
  return format === 'csr' ? [major, minor] : [minor, major];
}

function readEntries(parts: Parts, format: string, shape: Shape, asked: LoadAs | undefined): Entries {
  const data = parts.array('data', { dia: 2, bsr: 3 }[format] ?? 1, asked);
  parts.budget.spend(4 * shape.length * countOf(data), 'the values and their coordinates');
  if (data.shape.length > 1 && shape.length !== 2)
    throw damaged(`the format ${show(format)} holds a matrix, but the shape is ${show(shape)}`);
  if (format === 'dia') return fromDiagonals(data, parts.integers('offsets'), shape);
  if (format === 'bsr') return fromBlocks(data, parts.integers('indices'), parts.integers('indptr'), shape);
  const axes = readAxes(parts, format, shape, countOf(data));
  // CSR and CSC may keep spare room after their last entry.
  return { axes, data, count: format === 'coo' ? countOf(data) : axes[0].length };
}

function decodeSparse(parts: Parts, asked: LoadAs | undefined): SparseTensor {
  const format = parts.text('format');
  if (!FORMATS.includes(format)) {
    throw invalid(
      `the format must be one of ${show(FORMATS)}, got ${show(format)}. Save the matrix as x.tocsr().`,
    );
  }
  const shape = Array.from(parts.integers('shape').subarray(0, MAX_RANK + 1));
  if (
    shape.length < 1 ||
    shape.length > MAX_RANK ||
    shape.some((length) => length < 0 || length > MAX_SIZE)
  ) {
    throw invalid(`the shape must have 1 to ${MAX_RANK} axes of 0 to ${MAX_SIZE}, got ${show(shape)}.`);
  }
  const { axes, data, count } = readEntries(parts, format, shape, asked);
  if (axes.length !== shape.length || axes.some((axis) => axis.length !== count)) {
    throw damaged(
      `${count} values in shape ${show(shape)} have ${show(axes.map((axis) => axis.length))} coordinates`,
    );
  }
  const coordinates = new Int32Array(count * shape.length);
  axes.forEach((positions, axis) => {
    for (let i = 0; i < count; i++) {
      if (positions[i] < 0 || positions[i] >= shape[axis]) {
        throw damaged(`entry ${i} has index ${positions[i]} on axis ${axis}, outside shape ${show(shape)}`);
      }
      coordinates[i * shape.length + axis] = positions[i];
    }
  });
  return adoptSparse('readSparseNpz', coordinates, firstElements(data, count), shape);
}

/** Reads what `scipy.sparse.save_npz` wrote of a CSR, CSC, COO, DIA or BSR array. The entries keep the file's order. */
export function readSparseNpz(source: Source, settings?: ReadArrayOptions): Promise<SparseTensor> {
  return runAs('readSparseNpz', async () => {
    const { maxBytes, dtype } = options(settings, ['maxBytes', 'dtype']);
    const [limit, asked] = [byteLimit(maxBytes), checkLoadAs(dtype)];
    const entries = listNpz(await readAll(source, limit));
    checkClaims([...entries.values()], new Budget(limit));
    const files = new Map<string, Uint8Array>();
    for (const [name, entry] of entries) files.set(name, await unpack(entry));
    return decodeSparse(new Parts(files, new Budget(limit)), asked);
  });
}

function cooArrays(coordinates: TypedArray, data: HostArray, rank: number): Record<string, HostArray> {
  const count = countOf(data);
  const values = new Int32Array(rank * count).map(
    (_, i) => coordinates[(i % count) * rank + Math.floor(i / count)],
  );
  if (rank !== 2) return { coords: { dtype: 'int32', shape: [rank, count], values }, data };
  const axis = (start: number): HostArray => ({
    dtype: 'int32',
    shape: [count],
    values: values.subarray(start, start + count),
  });
  return { row: axis(0), col: axis(count), data };
}

/** The bytes of an npz file, for `scipy.sparse.load_npz`. */
export function writeSparseNpz(
  s: SparseTensor,
  settings?: WriteSparseNpzOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  return runAs('writeSparseNpz', async () => {
    if (!(s instanceof SparseTensor))
      throw wrongType(`expected a sparse tensor, got ${show(s)}. For a dense one, use writeNpy.`);
    const shape = s.denseShape;
    const given = options(settings, ['format', 'compress']);
    const format = oneOf('format', given.format ?? (shape.length === 2 ? 'csr' : 'coo'), WRITTEN_FORMATS);
    const compress = flag('compress', given.compress ?? true);
    const axis = format === 'csr' ? 0 : 1;
    if (format !== 'coo' && (shape.length !== 2 || shape[axis] > MAX_COMPRESSED_LENGTH)) {
      throw invalid(
        `format '${format}' takes a matrix of at most ${MAX_COMPRESSED_LENGTH} ${axis ? 'columns' : 'rows'}, ` +
          `got denseShape ${show(shape)}. Pass format: 'coo'.`,
      );
    }
    const [{ values: coordinates }, data] = await download([s.indices, s.values]);
    const arrays: Record<string, HostArray> = {
      ...(format === 'coo'
        ? cooArrays(coordinates, data, shape.length)
        : compressAxis(coordinates, data, axis, shape[axis])),
      shape: { dtype: 'int32', shape: [shape.length], values: Int32Array.from(shape) },
      _is_array: { dtype: 'bool', shape: [], values: Uint8Array.of(1) },
    };
    const files = Object.fromEntries(
      Object.entries(arrays).map(([name, array]) => [`${name}.npy`, encodeNpy(array)]),
    );
    files['format.npy'] = joinBytes([formatNpyHeader('|S3', []), new TextEncoder().encode(format)]);
    return writeZip(files, compress);
  });
}
