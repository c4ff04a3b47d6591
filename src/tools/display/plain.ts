/** Each kind of tensor as plain text. */
import type { DType } from '../../engine/basics/dtype.js';
import { allocate, isComplex, type TypedArray } from '../../engine/basics/dtype.js';
import { inserted } from '../../engine/basics/lists.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import { decode, encode } from '../../engine/basics/words.js';
import type { Label } from '../../kinds/named/labels.js';
import { NamedTensor } from '../../kinds/named/named-tensor.js';
import { RaggedTensor } from '../../kinds/ragged/ragged-tensor.js';
import { SparseTensor } from '../../kinds/sparse/sparse-tensor.js';
import { keptEdges } from './edges.js';
import { type Excerpt, excerptOf, raggedExcerpt, shownPositions } from './excerpt.js';
import { spellNumbers, valuesIn } from './numbers.js';
import type { PrintOptions } from './options.js';
import type { Reading } from './reading.js';
import { type AnyTensor, headingOf, valuesOf } from './subject.js';
import { layOut } from './text.js';

type Options = Required<PrintOptions>;

/** A sparse tensor with more cells than this gets no grid. */
export const MAX_GRID_CELLS = 400;

/** The values of an excerpt, after `prefix`. */
export const block = (excerpt: Excerpt, values: ArrayLike<number>, options: Options, prefix = ''): string =>
  prefix +
  layOut(
    spellNumbers(values, excerpt.node.dtype, options.precision),
    excerpt,
    options.lineWidth,
    prefix.length,
  );

/** A label as people write it. A number loses the noise of float32, and a date at midnight its time. */
export function spellLabel(label: Label): string {
  if (label instanceof Date) return (label.toJSON() ?? 'Invalid Date').replace('T00:00:00.000Z', '');
  const isFloat32 = typeof label === 'number' && label % 1 !== 0 && Math.fround(label) === label;
  return String(isFloat32 ? Number(spellNumbers([label], 'float32', 9)[0]) : label);
}

/** The words of the sum of each group of entries. */
function totalsOf(groups: readonly number[][], words: TypedArray, dtype: DType): TypedArray {
  const values = valuesIn(words, dtype) as number[];
  const parts = isComplex(dtype) ? [0, 1] : [0];
  const sums = groups.flatMap((group) =>
    parts.map((part) =>
      group
        .map((entry) => values[entry * parts.length + part])
        .reduce((a, b) => (dtype === 'bool' ? a | b : a + b)),
    ),
  );
  if (dtype === 'float16') return encode(sums, dtype);
  const totals = allocate(dtype, groups.length);
  (decode(totals, dtype) as TypedArray).set(sums);
  return totals;
}

function grid(
  { denseShape, dtype }: SparseTensor,
  indices: TypedArray,
  values: TypedArray,
  options: Options,
): string {
  const entries = new Map<number, number[]>();
  for (const entry of upTo(indices.length / denseShape.length)) {
    const cell = denseShape.reduce(
      (flat, length, axis) => flat * length + indices[entry * denseShape.length + axis],
      0,
    );
    entries.set(cell, [...(entries.get(cell) ?? []), entry]);
  }
  const cells = [...entries.keys()];
  const words = spellNumbers(totalsOf([...entries.values()], values, dtype), dtype, options.precision);
  const [sample = ''] = words;
  // The dot goes under the units digit.
  const units = words.find((word) => word.includes('.'))?.indexOf('.') ?? sample.length;
  const all = upTo(sizeOf(denseShape)).map(() => '·'.padStart(units).padEnd(sample.length));
  for (const [i, cell] of cells.entries()) all[cell] = words[i];
  return layOut(all, { shown: denseShape, gaps: [] }, options.lineWidth);
}

function* sparseLines(s: SparseTensor, options: Options): Reading<string[]> {
  const isLarge = s.indices.size > options.threshold;
  const parts = [s.indices, s.values].map(({ node }) => excerptOf(node, options, isLarge));
  const [indices, values] = yield parts.map(({ node }) => node);
  const lines = [
    block(parts[0], indices, options, 'indices: '),
    block(parts[1], values, options, 'values:  '),
  ];
  const hasGrid = !isLarge && sizeOf(s.denseShape) <= Math.min(MAX_GRID_CELLS, options.threshold);
  return hasGrid ? [...lines, grid(s, indices, values, options)] : lines;
}

function* raggedLines(x: RaggedTensor, options: Options): Reading<string[]> {
  const { outer, rows, values } = yield* raggedExcerpt(x, options);
  const words = spellNumbers(values, x.dtype, options.precision);
  const texts = rows.map((row) => layOut(words.splice(0, row.node.size), row, options.lineWidth - 1, 1));
  const all = outer.gaps[0] ? inserted(texts, texts.length / 2, '...') : texts;
  return [`[${all.join(`${'\n'.repeat(x.values.rank)} `)}]`];
}

function* denseLines(x: AnyTensor, options: Options): Reading<string[]> {
  const { node } = valuesOf(x);
  const excerpt = excerptOf(node, options);
  const values = keptEdges(node, excerpt) ?? (yield [excerpt.node])[0];
  const coords = (x instanceof NamedTensor ? x.axes : []).flatMap(({ name, labels }, axis) => {
    if (!labels) return [];
    const words = shownPositions(excerpt, axis, labels.values.length)
      .map((i) => labels.values[i])
      .map((label) => (typeof label === 'string' ? JSON.stringify(label) : spellLabel(label)));
    const along = { shown: [words.length], gaps: [excerpt.gaps[axis]] };
    return `${name}: ${layOut(words, along, options.lineWidth, name.length + 2)}`;
  });
  return [block(excerpt, values, options), ...coords];
}

/** The heading of `x`, and its values under it. */
export function* plainText(x: AnyTensor, options: Options): Reading<string> {
  const lines = yield* x instanceof SparseTensor
    ? sparseLines(x, options)
    : x instanceof RaggedTensor
      ? raggedLines(x, options)
      : denseLines(x, options);
  return [headingOf(x), ...lines].join('\n');
}
